import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** In pixels. `rem` follows the window, so that a 4K wall looks as a Full HD one does. */
export interface Size {
  width: number;
  height: number;
  rem: number;
}

/** The size of the element that is given the ref; zero until it has been laid out. */
export function useSize(): [{ current: HTMLDivElement | null }, Size] {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0, rem: 16 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height), rem });
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return [element, size];
}
