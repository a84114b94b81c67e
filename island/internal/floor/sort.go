package floor

import (
	"cmp"
	"math/bits"
	"slices"
)

// SortWork is the work of Ascending for one item.
const SortWork = 30

// Ascending returns the numbers below count by rising key, and equals by rising number. Keys are not negative.
// It reuses list.
func Ascending(list []int32, count int, key func(int) int64) []int32 {
	type item struct {
		key    int64
		number int32
	}
	items := make([]item, count)
	var all int64
	for k := range items {
		items[k] = item{key(k), int32(k)}
		all |= items[k].key
	}
	const digitBits, fewItems = 9, 128
	if count <= fewItems {
		slices.SortFunc(items, func(a, b item) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.number, b.number)) })
	} else {
		sorted := make([]item, count)
		for shift := bits.TrailingZeros64(uint64(all)); shift < bits.Len64(uint64(all)); shift += digitBits {
			var next [1<<digitBits + 1]int32
			for _, it := range items {
				next[it.key>>shift&(1<<digitBits-1)+1]++
			}
			for digit := range 1 << digitBits {
				next[digit+1] += next[digit]
			}
			for _, it := range items {
				digit := it.key >> shift & (1<<digitBits - 1)
				sorted[next[digit]] = it
				next[digit]++
			}
			items, sorted = sorted, items
		}
	}
	list = list[:0]
	for _, it := range items {
		list = append(list, it.number)
	}
	return list
}
