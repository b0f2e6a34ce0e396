// Selection in worst-case linear time, which std::nth_element does not promise.
#pragma once

#include <cstddef>
#include <utility>

namespace evencut {

// `order(a, b)` is negative, zero or positive.
template <class Item, class Order>
void insertion_sort(Item* items, std::size_t size, Order order) {
  for (std::size_t i = 1; i < size; ++i) {
    for (std::size_t j = i; j > 0 && order(items[j], items[j - 1]) < 0; --j) {
      std::swap(items[j], items[j - 1]);
    }
  }
}

// Returns the item of the given rank, and puts the lesser ones before it. Cheap pivots get a budget
// of a few passes over the input; after it, every pivot is the median of medians.
template <class Item, class Order>
Item nth(Item* items, std::size_t size, std::size_t rank, Order order, std::size_t passes = 6) {
  std::size_t budget = passes * size;
  while (size > 6) {
    Item pivot = items[0];
    if (budget >= size) {
      budget -= size;
      Item three[] = {items[size / 4], items[size / 2], items[size - 1 - size / 4]};
      insertion_sort(three, 3, order);
      pivot = three[1];
    } else {
      const std::size_t groups = size / 5;
      for (std::size_t group = 0; group < groups; ++group) {
        insertion_sort(items + 5 * group, 5, order);
        std::swap(items[group], items[5 * group + 2]);
      }
      pivot = nth(items, groups, groups / 2, order, 0);
    }
    std::size_t before = 0, after = size;
    for (std::size_t i = 0; i < after;) {
      const int side = order(items[i], pivot);
      if (side < 0) {
        std::swap(items[before++], items[i++]);
      } else if (side > 0) {
        std::swap(items[--after], items[i]);
      } else {
        ++i;
      }
    }
    if (rank < before) {
      size = before;
    } else if (rank >= after) {
      items += after, size -= after, rank -= after;
    } else {
      return pivot;
    }
  }
  insertion_sort(items, size, order);
  return items[rank];
}

}  // namespace evencut
