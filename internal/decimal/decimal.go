// Package decimal reads and writes exact decimal numbers, and scales them to whole ones.
package decimal

import (
	"math/big"
	"strconv"
	"strings"
)

// MaxDigits bounds the digits of a number, with as many more as its exponent says. Every floating-point number
// fits, and "1e999999999" does not take gigabytes.
const MaxDigits = 400

// Parse reads a number such as "12", "-0.25", ".5" or "1.0E10". It reports false for any other text, and past
// [MaxDigits].
func Parse(s string) (*big.Rat, bool) {
	mantissa, exponent, hasExponent := strings.Cut(strings.ToLower(s), "e")
	if !hasExponent {
		exponent = "0"
	}
	zeros, err := strconv.ParseUint(strings.TrimLeft(exponent, "+-"), 10, 16)
	whole, fraction, _ := strings.Cut(strings.TrimLeft(mantissa, "+-"), ".")
	digits := whole + fraction
	if err != nil || len(digits)+int(zeros) > MaxDigits || strings.Trim(digits, "0123456789") != "" {
		return nil, false
	}
	return new(big.Rat).SetString(s)
}

// IsExact reports whether a number has a last decimal place, which a third does not.
func IsExact(number *big.Rat) bool {
	_, exact := number.FloatPrec()
	return exact
}

// String writes a number for which [IsExact] holds, with just the places that it needs.
func String(number *big.Rat) string {
	places, _ := number.FloatPrec()
	return number.FloatString(places)
}

// Whole returns the smallest whole numbers that have the same signs and ratios: 3 and -10 for 0.75 and -2.5.
func Whole(numbers []*big.Rat) []*big.Int {
	multiple := big.NewInt(1) // of all the denominators
	for _, n := range numbers {
		shared := new(big.Int).GCD(nil, nil, multiple, n.Denom())
		multiple.Mul(multiple, shared.Quo(n.Denom(), shared))
	}
	whole := make([]*big.Int, len(numbers))
	divisor := new(big.Int) // of all the numerators
	for i, n := range numbers {
		whole[i] = new(big.Int).Mul(n.Num(), multiple)
		whole[i].Quo(whole[i], n.Denom())
		divisor.GCD(nil, nil, divisor, whole[i])
	}
	if divisor.Sign() != 0 {
		for _, n := range whole {
			n.Quo(n, divisor)
		}
	}
	return whole
}
