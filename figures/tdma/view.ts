// The plain data that a TDMA system's figures are drawn from. Times are in the system's own unit.

export interface FlowView {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly route: readonly number[];
  readonly limit: number;
  /** Infinite if it has no bound, and absent if it is not known. */
  readonly worst?: number;
  readonly worstText: string;
  readonly violations: readonly string[];
}

export interface WheelView {
  readonly period: number;
  readonly slots: readonly { readonly at: number; readonly length: number; readonly flow: number }[];
}

export interface PacketView {
  readonly flow: number;
  readonly number: number;
  readonly sent: number;
  /** When each of its moves started. */
  readonly moves: number[];
  arrived?: number;
  readonly isLost: boolean;
}

/** The stretch of a run that its chart shows. */
export interface RunView {
  readonly caption: string;
  readonly from: number;
  readonly to: number;
  readonly packets: readonly PacketView[];
  /** The packet that the caption is about. */
  readonly marked?: { readonly flow: number; readonly number: number };
}

export interface TdmaView {
  readonly title: string;
  readonly facts: Readonly<Record<string, string | number>>;
  readonly explanation: string;
  readonly routers: readonly string[];
  readonly hopTime: number;
  readonly flows: readonly FlowView[];
  readonly wheels: readonly (WheelView | undefined)[];
  readonly run?: RunView;
  /** The system with the slots that were found. */
  readonly text?: string;
}

/** A time without the dust of binary fractions. */
export const shown = (time: number): number => Number(time.toPrecision(9));
