/** Binary search for the first place that fails `test`, or `length` if none does. All later places must fail too. */
export function countWhile(length: number, test: (at: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
