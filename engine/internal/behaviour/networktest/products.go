package networktest

import (
	"slices"
	"strings"
)

// Features are those of every network.
var Features = []string{"f", "g", "h"}

// Products is a set of products, valid or not. It has bit p for the product p, which has bit i for Features[i].
type Products uint8

const (
	none     Products = 0
	everyone Products = 0xff
)

// having gives each feature the products that have it.
var having = []Products{0b10101010, 0b11001100, 0b11110000}

// Has reports whether the product with just those features is in the set.
func (s Products) Has(selected []string) bool {
	for i, name := range Features {
		if slices.Contains(selected, name) {
			s &= having[i]
		} else {
			s &^= having[i]
		}
	}
	return s != none
}

// satisfying returns the products that satisfy a formula without brackets, such as "true" or "f & !g | h".
func satisfying(formula string) Products {
	some := none
	for conjunction := range strings.SplitSeq(formula, " | ") {
		all := everyone
		for literal := range strings.SplitSeq(conjunction, " & ") {
			switch name, isNegated := strings.CutPrefix(literal, "!"); {
			case literal == "true":
			case isNegated:
				all &^= having[slices.Index(Features, name)]
			default:
				all &= having[slices.Index(Features, name)]
			}
		}
		some |= all
	}
	return some
}

// String returns a formula for the set.
func (s Products) String() string { return s.formula(0) }

// formula splits a set that does not depend on the features before the first.
func (s Products) formula(first int) string {
	switch s {
	case none:
		return "false"
	case everyone:
		return "true"
	}
	name, distance := Features[first], 1<<first
	with, without := s&having[first], s&^having[first]
	with |= with >> distance
	without |= without << distance
	if with == without {
		return s.formula(first + 1)
	}
	var cases []string
	add := func(literal string, rest Products) {
		switch rest {
		case none:
		case everyone:
			cases = append(cases, literal)
		default:
			cases = append(cases, literal+" & ("+rest.formula(first+1)+")")
		}
	}
	add(name, with)
	add("!"+name, without)
	return strings.Join(cases, " | ")
}
