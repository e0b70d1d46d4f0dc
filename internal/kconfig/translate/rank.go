package translate

import (
	"math"
	"strconv"

	"spinal/internal/kconfig"
)

// A rank is the place of a number in the order of its type. An int is its own rank. A hex has no sign, so its ranks
// start from the least int64.
type rank int64

// rankOf returns the rank that a value has among numbers of the type, and reports whether it is a number.
func rankOf(typ kconfig.Type, v kconfig.Value) (rank, bool) {
	bits, isNumber := v.Bits()
	if typ == kconfig.Hex {
		return rank(bits) ^ math.MinInt64, isNumber
	}
	return rank(bits), isNumber
}

func (r rank) text(typ kconfig.Type) string {
	if typ == kconfig.Hex {
		return "0x" + strconv.FormatUint(uint64(r^math.MinInt64), 16)
	}
	return strconv.FormatInt(int64(r), 10)
}

// neighbours returns the rank of a value and those next to it, if it is a number.
func neighbours(typ kconfig.Type, v kconfig.Value) []rank {
	middle, isNumber := rankOf(typ, v)
	if !isNumber {
		return nil
	}
	return []rank{max(middle, math.MinInt64+1) - 1, middle, min(middle, math.MaxInt64-1) + 1}
}
