package networktest

import (
	"fmt"
	"slices"
	"strings"
)

// Values gives each variable, and the parameter v, its value. False is 0, true is 1, and a member of a
// set of names is its index in colours.
type Values map[string]int

// parameter is the name that every "for" gives its value.
const parameter = "v"

// colours are the names that sets are made of.
var colours = []string{"red", "green", "blue", "grey"}

// A kind says what a value stands for.
type kind int

const (
	number kind = iota
	truth
	colour
)

func (k kind) spell(value int) string {
	switch k {
	case truth:
		return fmt.Sprint(value != 0)
	case colour:
		return colours[value]
	default:
		return fmt.Sprint(value)
	}
}

// A domain is the type of a variable or of a parameter. It has its values in the order of the declaration.
type domain struct {
	kind   kind
	values []int
}

var (
	bit     = between(0, 1)
	boolean = domain{truth, []int{0, 1}}
)

func between(low, high int) domain {
	d := domain{kind: number}
	for value := low; value <= high; value++ {
		d.values = append(d.values, value)
	}
	return d
}

func (d domain) low() int  { return slices.Min(d.values) }
func (d domain) high() int { return slices.Max(d.values) }

func (d domain) has(value int) bool { return slices.Contains(d.values, value) }

// includes reports whether every value of the other domain is one of d.
func (d domain) includes(other domain) bool {
	return d.kind == other.kind && !slices.ContainsFunc(other.values, func(value int) bool { return !d.has(value) })
}

func (d domain) text() string {
	switch d.kind {
	case truth:
		return "bool"
	case colour:
		var members []string
		for _, value := range d.values {
			members = append(members, colours[value])
		}
		return "{" + strings.Join(members, ", ") + "}"
	default:
		return fmt.Sprintf("%d..%d", d.low(), d.high())
	}
}

// A variable is a declaration.
type variable struct {
	name string
	domain
	initial int
}

// An Expression is text, with what it means. A test is true if it is not 0.
type Expression struct {
	Text  string
	Value func(Values) int

	kind  kind
	reads []string
}

// remainderByZero is what the Value of an expression panics with.
type remainderByZero struct{}

// evaluate returns the value, or false for a remainder by zero.
func (e Expression) evaluate(values Values) (value int, ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (remainderByZero{}) {
			panic(r)
		}
	}()
	return e.Value(values), true
}

func (v variable) read() Expression {
	return Expression{v.name, func(values Values) int { return values[v.name] }, v.kind, []string{v.name}}
}

func (v variable) is(value int) Expression { return binary(v.read(), "==", v.kind.constant(value)) }

func (v variable) set(value int) Assignment { return Assignment{v.name, v.kind.constant(value)} }

func (k kind) constant(value int) Expression {
	return Expression{Text: k.spell(value), Value: func(Values) int { return value }, kind: k}
}

func not(e Expression) Expression {
	return Expression{"(!" + e.Text + ")", func(values Values) int { return 1 - e.Value(values) }, truth, e.reads}
}

func negative(e Expression) Expression {
	return Expression{"(-" + e.Text + ")", func(values Values) int { return -e.Value(values) }, number, e.reads}
}

var arithmetic = map[string]func(a, b int) int{
	"+": func(a, b int) int { return a + b },
	"-": func(a, b int) int { return a - b },
	"*": func(a, b int) int { return a * b },
	"%": remainder,
}

var relations = map[string]func(a, b int) bool{
	"==":  func(a, b int) bool { return a == b },
	"!=":  func(a, b int) bool { return a != b },
	"<":   func(a, b int) bool { return a < b },
	"<=":  func(a, b int) bool { return a <= b },
	">":   func(a, b int) bool { return a > b },
	">=":  func(a, b int) bool { return a >= b },
	"&":   func(a, b int) bool { return a+b == 2 },
	"|":   func(a, b int) bool { return a+b > 0 },
	"xor": func(a, b int) bool { return a != b },
	"=>":  func(a, b int) bool { return a <= b },
	"<=>": func(a, b int) bool { return a == b },
}

// decidingLeft has, for the operators that may skip their right side, the value of the left at which they do.
var decidingLeft = map[string]int{"&": 0, "|": 1, "=>": 0}

// remainder has the sign of the divisor.
func remainder(a, b int) int {
	if b == 0 {
		panic(remainderByZero{})
	}
	return (a%b + b) % b
}

func binary(left Expression, operator string, right Expression) Expression {
	e := Expression{
		Text:  fmt.Sprintf("(%s %s %s)", left.Text, operator, right.Text),
		reads: slices.Concat(left.reads, right.reads),
	}
	if compute, ok := arithmetic[operator]; ok {
		e.Value = func(values Values) int { return compute(left.Value(values), right.Value(values)) }
		return e
	}
	holds := relations[operator]
	deciding, maySkip := decidingLeft[operator]
	e.kind = truth
	e.Value = func(values Values) int {
		a, b := left.Value(values), 0
		if !maySkip || a != deciding {
			b = right.Value(values)
		}
		if holds(a, b) {
			return 1
		}
		return 0
	}
	return e
}
