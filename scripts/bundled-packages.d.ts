export function listBundledPackages(): import('rolldown').Plugin;
