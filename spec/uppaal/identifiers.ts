// Names that UPPAAL accepts.

/** The words of its models and queries, its built-in functions, and the names that it declares by itself. */
const RESERVED = `
  A E M R U W X IO Pmax Pr after_update and assert assign before_update bool bounds branchpoint break broadcast case
  chan clock commit const continue control control_t deadlock default do double dynamic else exists exit false for
  forall foreach gantt guard hybrid if imitate imply import inf init int loadStrategy location max maxE maxPr meta min
  minE minPr not numOf or priority probability process progress query rate return sat saveStrategy scalar select
  simulate simulation spawn state strategy string struct sum sup switch sync system trans true typedef under urgent
  void while xor
  abs acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 fabs fdim fint floor
  fma fmax fmin fmod fpclassify hypot ilogb isfinite isinf isnan isnormal isunordered ldexp lgamma ln log log10 log1p
  log2 logb nextafter pow random random_arcsine random_beta random_gamma random_normal random_poisson random_tri
  random_weibull round signbit sin sinh sqrt tan tanh tgamma trunc
  int8_t int16_t int32_t uint8_t uint16_t INT8_MIN INT8_MAX UINT8_MAX INT16_MIN INT16_MAX UINT16_MAX INT32_MIN
  INT32_MAX FLT_MIN FLT_MAX DBL_MIN DBL_MAX M_E M_LN2 M_LN10 M_LOG2E M_LOG10E M_PI M_PI_2 M_PI_4 M_1_PI M_2_PI
  M_2_SQRTPI M_SQRT2 M_SQRT1_2`
  .trim()
  .split(/\s+/);

const RESERVED_WORDS: ReadonlySet<string> = new Set(RESERVED);
const MAX_LENGTH = 56;

/** Hands out identifiers, each once. */
export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  /** The names of an inner scope hide none that the outer one has by then. */
  constructor(private readonly outer?: Identifiers) {}

  /** The legal name nearest to the wanted one. */
  fresh(wanted: string): string {
    const plain = wanted
      .normalize('NFD')
      .replace(/\p{M}/gu, '')
      .replace(/\W/gu, (letter) => (letter > '~' ? `u${letter.codePointAt(0)!.toString(16)}` : '_'))
      .replace(/^(?=\d|$)/, '_')
      .slice(0, MAX_LENGTH);
    const stem = RESERVED_WORDS.has(plain) ? `${plain}_` : plain;
    let [name, suffix] = [stem, this.lastSuffix.get(stem) ?? 1];
    while (this.has(name)) name = `${plain}_${++suffix}`;
    this.lastSuffix.set(stem, suffix);
    this.taken.add(name);
    return name;
  }

  private has(name: string): boolean {
    return RESERVED_WORDS.has(name) || this.taken.has(name) || (this.outer?.has(name) ?? false);
  }
}
