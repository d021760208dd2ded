// An order that cannot be priced: the run ends in an uncaught error.
enum Size {
  Small = 1,
  Medium,
  Large = Medium * 2,
}

interface Order {
  readonly item: string;
  size?: Size;
}

import { format, type InspectOptions } from "node:util";

class Till<T extends Order> {
  private readonly prices: Record<string, number> = { "café ☕": 3 };

  public price(order: T, options?: InspectOptions): number {
    const each: number | undefined = this.prices[order.item];
    if (each === undefined) throw new RangeError(format("no price for %s", order.item) as string);
    return each * order.size!;
  }
}

const till = new Till<Order>();
console.log(Size[Size.Large], till.price({ item: "café ☕", size: Size.Large } satisfies Order));
console.log("🍵" as string, till.price({ item: "tea", size: Size.Small }));
