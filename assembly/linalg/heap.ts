/** First byte that the host may allocate: static data and the stack lie below it. */
export function heapBase(): usize {
  return __heap_base;
}
