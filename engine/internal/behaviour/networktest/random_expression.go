package networktest

// variable returns a declaration with two to five values.
func (g Generator) variable(name string) variable {
	d := g.domain()
	return variable{name, d, pick(g, d.values...)}
}

func (g Generator) domain() domain {
	if g.onlyBits {
		return bit
	}
	switch g.IntN(4) {
	case 0:
		return boolean
	case 1:
		return domain{colour, g.Perm(len(colours))[:2+g.IntN(2)]}
	default:
		return g.numbers()
	}
}

func (g Generator) numbers() domain {
	low := pick(g, 0, 0, 1, -1, -2, -7, 254)
	return between(low, low+pick(g, 1, 1, 2, 2, 2, 3, 4))
}

func (g Generator) otherThan(value int, d domain) int {
	for {
		if other := pick(g, d.values...); other != value {
			return other
		}
	}
}

// features returns the part of a guard that is about features. Often it is true.
func (g Generator) features() string {
	return pick(g, "true", "true", "true", "true", "true", "f", "g", "h", "!f", "f & g", "g | h")
}

// presence returns the guard of a component.
func (g Generator) presence() string { return pick(g, "true", "true", "f", "g", "h") }

// test returns a test of one of the variables, or of two.
func (g Generator) test(readable ...variable) Expression {
	if g.oneIn(6) {
		return binary(g.comparison(readable), pick(g, "&", "|", "xor", "=>", "<=>"), g.comparison(readable))
	}
	return g.comparison(readable)
}

func (g Generator) comparison(readable []variable) Expression {
	v, other := pick(g, readable...), pick(g, readable...)
	right := v.kind.constant(pick(g, v.values...))
	if other.name != v.name && v.includes(other.domain) {
		right = other.read()
	}
	switch {
	case g.oneIn(4):
		return v.is(v.initial)
	case v.kind == truth && g.oneIn(2):
		return pick(g, v.read(), not(v.read()))
	case v.kind != number:
		return binary(v.read(), pick(g, "==", "!="), right)
	case g.oneIn(5):
		parity := binary(g.term(v, other), "%", number.constant(pick(g, 2, -2)))
		return binary(parity, pick(g, "==", "!="), number.constant(0))
	default:
		return binary(v.read(), pick(g, "==", "!=", "<", "<=", ">", ">="), right)
	}
}

// term returns arithmetic on a number, and on the other variable if that is a number too.
func (g Generator) term(v, other variable) Expression {
	right := number.constant(pick(g, 1, 1, 2, -1))
	if other.kind == number && other.name != v.name && g.oneIn(2) {
		right = other.read()
	}
	left := pick(g, v.read(), v.read(), negative(v.read()))
	return binary(left, pick(g, "+", "+", "-", "*"), right)
}

// value returns an expression that lies in the domain of the target, whatever the variables hold.
func (g Generator) value(target variable, readable ...variable) Expression {
	source := pick(g, readable...)
	switch {
	case source.name != target.name && target.includes(source.domain) && g.oneIn(2):
		return source.read()
	case target.kind == colour || g.oneIn(3):
		return target.kind.constant(pick(g, target.values...))
	case target.kind == truth:
		return pick(g, not(target.read()), g.test(source))
	default:
		return g.wrapped(g.term(target, source), target.domain)
	}
}

// wrapped brings a number into a range, by a remainder with a positive or a negative divisor.
func (g Generator) wrapped(e Expression, d domain) Expression {
	divisor, offset := len(d.values), d.low()
	if g.oneIn(4) {
		divisor, offset = -divisor, d.high()
	}
	e = binary(e, "%", number.constant(divisor))
	if offset == 0 {
		return e
	}
	return binary(e, "+", number.constant(offset))
}

// arguments returns those of an output that tells of a variable.
func (g Generator) arguments(v, other variable) []Expression {
	switch {
	case g.onlyBits || !g.oneIn(3):
		return []Expression{v.read()}
	case other.name != v.name:
		return []Expression{v.read(), other.read()}
	case v.kind == number:
		return []Expression{g.term(v, other)}
	default:
		return []Expression{g.test(v)}
	}
}
