import { expect, test } from 'vitest';
import { atMost, below, Dbm, isStrict, limitOf } from '../../solvers/dbm.js';
import { Random } from '../../spec/random.js';

/** Thirds meet every region of two variables. */
const THIRDS = Array.from({ length: 13 }, (_, step) => step);
const POINTS = THIRDS.flatMap((x) => THIRDS.map((y) => [0, x, y]));

const meets = (point, { left, right, bound }) =>
  point[left] - point[right] <= 3 * limitOf(bound) - Number(isStrict(bound));
const pointsOf = (differences) => POINTS.filter((point) => differences.every((each) => meets(point, each)));

function randomDifferences(random) {
  const box = [1, 2].flatMap((at) => [
    { left: at, right: 0, bound: atMost(4) },
    { left: 0, right: at, bound: atMost(0) },
  ]);
  const more = Array.from({ length: 2 }, () => {
    const left = random.below(3);
    return {
      left,
      right: (left + 1 + random.below(2)) % 3,
      bound: random.pick([atMost, below])(random.below(7) - 3),
    };
  });
  return [...box, ...more];
}

test('constraints, inclusion and union agree with sets of points', () => {
  const random = new Random(1);
  let unions = 0;
  for (let trial = 0; trial < 3000; trial++) {
    const [a, b] = [0, 1].map(() => {
      const [differences, zone] = [randomDifferences(random), Dbm.everything(3)];
      const points = pointsOf(differences);
      expect(zone.constrainAll(differences)).toBe(points.length > 0);
      return { zone, points };
    });
    if (a.points.length === 0 || b.points.length === 0) continue;
    expect(pointsOf(a.zone.differences()).length).toBe(a.points.length);
    expect(a.zone.includes(b.zone)).toBe(b.points.every((point) => a.points.includes(point)));
    const hull = new Dbm(
      3,
      a.zone.bounds.map((bound, at) => Math.max(bound, b.zone.bounds[at])),
    );
    const isConvex = pointsOf(hull.differences()).length === new Set([...a.points, ...b.points]).size;
    expect(a.zone.union(b.zone)?.bounds).toEqual(isConvex ? hull.bounds : undefined);
    unions += Number(isConvex && !a.zone.includes(b.zone) && !b.zone.includes(a.zone));
  }
  expect(unions).toBeGreaterThan(10);
});
