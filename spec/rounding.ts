/** Four significant digits: enough for a rate or a time that people read. */
export const fourDigits = (value: number): number => Number(value.toPrecision(4));
