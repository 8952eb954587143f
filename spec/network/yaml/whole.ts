import { z } from 'zod';

export const whole = (min: number, max: number): z.ZodInt => z.int().min(min).max(max);
