package kconfig

import (
	"cmp"
	"math"
	"math/bits"
	"strings"
)

// A Type is that of a symbol.
type Type uint8

// The types.
const (
	Untyped Type = iota
	Bool
	Tristate
	Int
	Hex
	String
)

func (t Type) String() string {
	return [...]string{"without a type", "bool", "tristate", "int", "hex", "string"}[t]
}

// IsSwitch reports whether the type is bool or tristate.
func (t Type) IsSwitch() bool { return t == Bool || t == Tristate }

// IsNumber reports whether the type is int or hex.
func (t Type) IsNumber() bool { return t == Int || t == Hex }

// Accepts reports whether a .config may give the text to a number or a string of this type.
func (t Type) Accepts(text string) bool {
	switch t {
	case Int:
		digits := strings.TrimPrefix(text, "-")
		return consistsOf(digits, "0123456789") && (digits[0] != '0' || digits == "0")
	case Hex:
		if hasHexPrefix(text) {
			text = text[len("0x"):]
		}
		return consistsOf(text, "0123456789abcdefABCDEF")
	default:
		return true
	}
}

func consistsOf(text, characters string) bool {
	return text != "" && strings.Trim(text, characters) == ""
}

func hasHexPrefix(text string) bool {
	return strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0X")
}

// Blank returns the value of a number or a string that nothing sets.
func (d Dialect) Blank(t Type) string {
	switch {
	case d == Current && t == Int:
		return "0"
	case d == Current && t == Hex:
		return "0x0"
	}
	return ""
}

// A Level is the value of a bool, a tristate or an expression. "&&" is the least of two, and "||" the greatest.
type Level uint8

// The levels.
const (
	No Level = iota
	Module
	Yes
)

const levelLetters = "nmy"

func (l Level) String() string { return levelLetters[l : l+1] }

// LevelOf returns the level that the text n, m or y stands for. Any other text is No.
func LevelOf(text string) Level {
	switch text {
	case Yes.String():
		return Yes
	case Module.String():
		return Module
	}
	return No
}

// A Value is a text together with the type that says how to read it.
type Value struct {
	Text string
	Type Type
}

// FixedValue returns the value of a symbol for which [Symbol.IsFixed] holds.
func (s *Symbol) FixedValue() Value { return Value{s.Name, s.Type} }

// compare orders two values as numbers if both read as one, unless both are strings. Otherwise it orders their texts.
// So the hex 10 is equal to the word 16, and the int without a value is less than everything.
func compare(a, b Value) int {
	x, isNumber := a.Bits()
	y, isOtherNumber := b.Bits()
	switch {
	case !isNumber || !isOtherNumber || a.Type == String && b.Type == String:
		return strings.Compare(a.Text, b.Text)
	case a.Type == Hex || b.Type == Hex:
		return cmp.Compare(x, y)
	}
	return cmp.Compare(int64(x), int64(y))
}

// Bits returns the number that the whole text is, in two's complement, and reports whether it is one.
func (v Value) Bits() (uint64, bool) {
	if v.Type.IsSwitch() {
		return uint64(LevelOf(v.Text)), true
	}
	n := leadingNumeral(v.Text, v.Type)
	fits := !n.overflows && (v.Type == Hex || n.isInt64())
	if n.isNegative {
		return -n.magnitude, n.isWhole && fits
	}
	return n.magnitude, n.isWhole && fits
}

// Number returns the number that starts the text, or else 0. That is how a range reads its bounds and its value.
func (v Value) Number() int64 {
	n := leadingNumeral(v.Text, v.Type)
	switch {
	case !n.isInt64() && n.isNegative:
		return math.MinInt64
	case !n.isInt64():
		return math.MaxInt64
	case n.isNegative:
		return -int64(n.magnitude)
	}
	return int64(n.magnitude)
}

// BoundType returns the type as which a number's range reads one of its bounds.
func (s *Symbol) BoundType(bound *Symbol) Type {
	if bound.Type.IsNumber() {
		return bound.Type
	}
	return s.Type
}

// A numeral is a number as C's strtol reads it.
type numeral struct {
	magnitude             uint64
	isNegative, overflows bool
	// isWhole says that there is a digit, and nothing after the last.
	isWhole bool
}

func (n numeral) isInt64() bool {
	return !n.overflows && (n.magnitude <= math.MaxInt64 || n.isNegative && n.magnitude == -math.MinInt64)
}

// leadingNumeral reads an int as decimal, a hex as hexadecimal, and anything else by its prefix.
func leadingNumeral(text string, t Type) (n numeral) {
	text = strings.TrimLeft(text, " \t")
	if text != "" && (text[0] == '-' || text[0] == '+') {
		n.isNegative = text[0] == '-'
		text = text[1:]
	}
	base := uint64(10)
	switch {
	case t == Int:
	case hasHexPrefix(text):
		base = 16
		text = text[len("0x"):]
	case t == Hex:
		base = 16
	case strings.HasPrefix(text, "0"):
		base = 8
	}
	for _, character := range []byte(text) {
		digit := digitOf(character)
		if digit >= base {
			return n
		}
		high, low := bits.Mul64(n.magnitude, base)
		sum, carry := bits.Add64(low, digit, 0)
		n.magnitude = sum
		n.overflows = n.overflows || high+carry > 0
	}
	n.isWhole = text != ""
	return n
}

// digitOf returns a huge number for a character that is no digit.
func digitOf(character byte) uint64 {
	switch {
	case '0' <= character && character <= '9':
		return uint64(character - '0')
	case 'a' <= character && character <= 'f':
		return uint64(character-'a') + 10
	case 'A' <= character && character <= 'F':
		return uint64(character-'A') + 10
	}
	return math.MaxUint64
}
