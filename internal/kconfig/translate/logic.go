package translate

import (
	"slices"

	"spinal/internal/kconfig"
	"spinal/models"
)

var (
	always = models.Constant(true)
	never  = models.Constant(false)
)

func implies(premise, conclusion *models.Formula) *models.Formula {
	return models.Or(models.Not(premise), conclusion)
}

// helper returns f in a form that is put into clauses once, however often it is used.
func helper(f *models.Formula) *models.Formula {
	switch {
	case f.Op == models.OpNot && f.Operands[0].Op != models.OpFeature:
		return models.Not(helper(f.Operands[0]))
	case f.IsHelper || f.Op != models.OpAnd && f.Op != models.OpOr:
		return f
	}
	return &models.Formula{Op: f.Op, Operands: f.Operands, IsHelper: true}
}

// atMostOne excludes pair by pair, and where that is too many pairs, block by block.
func atMostOne(formulas []*models.Formula) *models.Formula {
	const (
		maxPairwise = 64
		blockSize   = 16
	)
	var rules []*models.Formula
	if len(formulas) > maxPairwise {
		var blocks []*models.Formula
		for block := range slices.Chunk(formulas, blockSize) {
			rules = append(rules, atMostOne(block))
			blocks = append(blocks, helper(models.Or(block...)))
		}
		return models.And(append(rules, atMostOne(blocks))...)
	}
	for i, f := range formulas {
		for _, earlier := range formulas[:i] {
			rules = append(rules, models.Not(models.And(earlier, f)))
		}
	}
	return models.And(rules...)
}

// A level is the value of an expression in every product: it is m or y where on holds, and y where yes does.
// The two are the same pointer for many levels that are never m, which halves the work on those.
type level struct{ on, yes *models.Formula }

var (
	levelNo     = twoValued(never)
	levelModule = level{always, never}
	levelYes    = twoValued(always)
)

func twoValued(f *models.Formula) level { return level{f, f} }

func constantLevel(l kconfig.Level) level {
	return [...]level{kconfig.No: levelNo, kconfig.Module: levelModule, kconfig.Yes: levelYes}[l]
}

func (l level) isTwoValued() bool { return l.on == l.yes }

// not is y for n, m for m, and n for y.
func (l level) not() level {
	if l.isTwoValued() {
		return twoValued(models.Not(l.on))
	}
	return level{models.Not(l.yes), models.Not(l.on)}
}

func (l level) helper() level {
	if l.isTwoValued() {
		return twoValued(helper(l.on))
	}
	return level{helper(l.on), helper(l.yes)}
}

// roundedIf turns m into y where the condition holds.
func (l level) roundedIf(condition *models.Formula) level {
	if l.isTwoValued() || condition.Op == models.OpTrue {
		return twoValued(l.on)
	}
	return level{l.on, models.Or(l.yes, models.And(l.on, condition))}
}

// least is Kconfig's "&&".
func least(levels ...level) level { return join(models.And, levels) }

// greatest is Kconfig's "||".
func greatest(levels ...level) level { return join(models.Or, levels) }

func join(junction func(...*models.Formula) *models.Formula, levels []level) level {
	formulas := make([]*models.Formula, len(levels))
	isTwoValued := true
	for i, l := range levels {
		formulas[i] = l.on
		isTwoValued = isTwoValued && l.isTwoValued()
	}
	on := junction(formulas...)
	if isTwoValued {
		return twoValued(on)
	}
	for i, l := range levels {
		formulas[i] = l.yes
	}
	return level{on, junction(formulas...)}
}

// atMost returns the formula which says that a is no greater than b.
func atMost(a, b level) *models.Formula {
	switch {
	case a.isTwoValued():
		return implies(a.on, b.yes)
	case b.isTwoValued():
		return implies(a.on, b.on)
	}
	return models.And(implies(a.on, b.on), implies(a.yes, b.yes))
}

func equal(a, b level) *models.Formula { return models.And(atMost(a, b), atMost(b, a)) }
