export const repairNetwork = async () => {
  throw new Error('x');
};
