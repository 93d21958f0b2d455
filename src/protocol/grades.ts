// This is kept apart from the schemas, so that a browser bundle can use it without zod.

/** From the safest to the nearest to collapse. Inside the monitor a grade is its place in this list, or NaN. */
export const GRADES = ['A', 'B', 'C', 'D', 'E'] as const;
export const SHOCK_KINDS = ['day', 'slide'] as const;

export type Grade = (typeof GRADES)[number];
export type ShockKind = (typeof SHOCK_KINDS)[number];

export const GRADE_D = GRADES.indexOf('D');
export const GRADE_E = GRADES.indexOf('E');

/** The `downgrade_price` of a bank whose grade falls today whatever its price, as when its peak beta has jumped. */
export const ANY_PRICE = 1e15;

export const gradeOrNull = (level: number): Grade | null => GRADES[level] ?? null;
