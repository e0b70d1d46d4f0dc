package featureide

import (
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// maxCounting bounds the nesting of <atmost1> and <choose1>, since each level repeats its operands.
const maxCounting = 3

// An arity is how many formulas an element must hold.
type arity int

const (
	oneOrMore arity = 0
	one       arity = 1
	two       arity = 2
)

func (r *reader) rule(element string) {
	at := r.Position()
	if element != "rule" {
		syntax.Fail(at, "expected <rule>, found <%s>", element)
	}
	formulas := r.formulas(element, at)
	if len(formulas) == 0 {
		r.file.Warnf(at, "this <rule> holds no formula, so it is ignored")
		return
	}
	checkArity(element, at, one, len(formulas))
	r.tree.Constrain(formulas[0], at)
}

// formulas reads the children of the current element. It fails if there is text in their place.
func (r *reader) formulas(element string, at models.Position) []*models.Formula {
	return r.appendFormulas(make([]*models.Formula, 0, two), element, at)
}

// appendFormulas adds the children of the current element to a list. Files spell a long conjunction or
// disjunction as pairs inside pairs, which become one list again.
func (r *reader) appendFormulas(list []*models.Formula, element string, at models.Position) []*models.Formula {
	isJunction := element == "conj" || element == "disj"
	before := len(list)
	stray := r.children(func(child string) {
		if isJunction && child == element {
			list = r.appendFormulas(list, child, r.Position())
		} else {
			list = append(list, r.formula(child))
		}
	})
	found := len(list) - before
	if stray != "" && found == 0 {
		syntax.Fail(at, "expected a formula in <%s>, made of elements such as <imp> and <var>, found the text %s",
			element, text.Excerpt(stray))
	}
	if isJunction {
		checkArity(element, at, oneOrMore, found)
	}
	r.warnOfText(element, at, stray)
	return list
}

// warnOfText warns of any text among the children of an element, since it may be meant as part of a constraint.
func (r *reader) warnOfText(element string, at models.Position, stray string) {
	if stray != "" {
		r.file.Warnf(at, "the text %s in <%s> is ignored", text.Excerpt(stray), element)
	}
}

func checkArity(element string, at models.Position, want arity, found int) {
	switch {
	case want == oneOrMore && found == 0:
		syntax.Fail(at, "expected a formula in <%s>", element)
	case want != oneOrMore && arity(found) != want:
		syntax.Fail(at, "expected the number of formulas in <%s> to be %d, found %d", element, want, found)
	}
}

func (r *reader) formula(element string) *models.Formula {
	at := r.Position()
	switch element {
	case "var":
		return &models.Formula{
			Op:      models.OpFeature,
			Feature: r.name(r.Text()),
			Line:    int32(at.Line),
			Column:  int32(at.Column),
		}
	case "not":
		return r.operation(element, at, models.OpNot, one)
	case "conj":
		return r.operation(element, at, models.OpAnd, oneOrMore)
	case "disj":
		return r.operation(element, at, models.OpOr, oneOrMore)
	case "imp":
		return r.operation(element, at, models.OpImplies, two)
	case "eq":
		return r.operation(element, at, models.OpIff, two)
	case "atmost1":
		return atMostOne(r.counted(element, at))
	case "choose1":
		operands := r.counted(element, at)
		return models.And(models.Or(operands...), atMostOne(operands))
	}
	syntax.Fail(at, "expected <var>, <not>, <conj>, <disj>, <imp>, <eq>, <atmost1> or <choose1>, found <%s>", element)
	return nil
}

func (r *reader) operation(element string, at models.Position, op models.Op, want arity) *models.Formula {
	operands := r.formulas(element, at)
	checkArity(element, at, want, len(operands))
	if len(operands) == 1 && op != models.OpNot {
		return operands[0]
	}
	return &models.Formula{Op: op, Operands: operands}
}

// counted reads the operands of <atmost1> or <choose1>.
func (r *reader) counted(element string, at models.Position) []*models.Formula {
	r.counting++
	if r.counting > maxCounting {
		syntax.Fail(at, "<atmost1> and <choose1> are nested deeper than the limit of %d levels", maxCounting)
	}
	operands := r.formulas(element, at)
	checkArity(element, at, oneOrMore, len(operands))
	r.counting--
	return operands
}

// atMostOne has a size of n log n for n operands: at most one in each half, and not one in both.
func atMostOne(operands []*models.Formula) *models.Formula {
	if len(operands) <= 1 {
		return models.Constant(true)
	}
	half := len(operands) / 2
	left, right := operands[:half], operands[half:]
	inBoth := models.And(models.Or(left...), models.Or(right...))
	return models.And(atMostOne(left), atMostOne(right), models.Not(inBoth))
}
