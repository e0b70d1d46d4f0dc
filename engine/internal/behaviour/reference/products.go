package reference

import "spinal/models"

// Products are what a model is projected on: one product, or a set of them.
type Products struct {
	selected  func(models.FeatureName) bool // nil for a set
	satisfied func(*models.Formula) bool
}

// One returns the product that has just the given features of m. It need not be valid.
func One(m *models.FeatureModel, product models.Product) Products {
	return Products{selected: byName(m, selection(m, product))}
}

// Merged returns a set of products that is not empty. Satisfied reports whether one of them satisfies a formula.
func Merged(satisfied func(*models.Formula) bool) Products { return Products{satisfied: satisfied} }

// selection says for each feature of m whether the product has it.
func selection(m *models.FeatureModel, product models.Product) []bool {
	selected := make([]bool, len(m.Features))
	for _, name := range product {
		if id, known := m.Lookup(name); known {
			selected[id] = true
		}
	}
	return selected
}

func byName(m *models.FeatureModel, selected []bool) func(models.FeatureName) bool {
	return func(name models.FeatureName) bool {
		id, known := m.Lookup(name)
		return known && selected[id]
	}
}

// guard returns what a written formula means for the products. For one product that is always or never.
func (p Products) guard(f *models.Formula) *models.Formula {
	switch {
	case f.Op == models.OpTrue || f.Op == models.OpFalse:
		return constant(f.Op == models.OpTrue)
	case p.selected != nil:
		return constant(f.Holds(p.selected))
	}
	return f
}

// some reports whether one of the products satisfies a guard.
func (p Products) some(guard *models.Formula) bool {
	return guard == always || guard != never && p.satisfied(guard)
}

// someLacksAll reports whether one of the products satisfies none of the guards, which are not constant.
func (p Products) someLacksAll(guards []*models.Formula) bool {
	return len(guards) == 0 || p.satisfied(not(models.Or(guards...)))
}

// A guard that is constant is one of these two. So the guards of one product allocate nothing.
var (
	always = models.Constant(true)
	never  = models.Constant(false)
)

func constant(holds bool) *models.Formula {
	if holds {
		return always
	}
	return never
}

func not(f *models.Formula) *models.Formula {
	if f == always || f == never {
		return constant(f == never)
	}
	return &models.Formula{Op: models.OpNot, Operands: []*models.Formula{f}}
}

func and(left, right *models.Formula) *models.Formula {
	switch {
	case left == never || right == always:
		return left
	case left == always || right == never:
		return right
	}
	return join(models.OpAnd, left, right)
}

func or(left, right *models.Formula) *models.Formula {
	switch {
	case left == always || right == never:
		return left
	case left == never || right == always:
		return right
	}
	return join(models.OpOr, left, right)
}

func xor(left, right *models.Formula) *models.Formula {
	switch {
	case left == never:
		return right
	case left == always:
		return not(right)
	case right == never:
		return left
	case right == always:
		return not(left)
	}
	return join(models.OpXor, left, right)
}

func join(op models.Op, left, right *models.Formula) *models.Formula {
	return &models.Formula{Op: op, Operands: []*models.Formula{left, right}}
}
