package space

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/work"
	"spinal/models"
	"spinal/sat"
)

// A set becomes a formula that a person can read by covering its valid products with cubes, each as
// wide as the feature model allows. The complement is covered too, and the shorter result is kept.

const (
	// MaxLiterals is the size from which a formula helps nobody.
	MaxLiterals = 256
	// maxDescribedNodes is the size of a BDD that has no hope of a formula below MaxLiterals.
	maxDescribedNodes = 8 * MaxLiterals
)

// Formula returns a short formula that holds for just the valid products of the set, or nil if it
// finds none.
func (s *Space) Formula(set bdd.Set) *models.Formula {
	if empty := !s.Possible(set); empty || !s.Possible(s.Not(set)) {
		return models.Constant(!empty)
	}
	nodes, ok := s.Nodes(set, maxDescribedNodes)
	if !ok {
		return nil
	}
	cover := s.freeCover
	if slices.ContainsFunc(nodes, func(n bdd.Set) bool { return s.counter.constrained()[s.features[s.Node(n).Var]] }) {
		cover = s.freshOracle().cover
	}
	inside, size := cover(set, MaxLiterals)
	if size > 2 {
		if outside, _ := cover(s.Not(set), min(size-1, MaxLiterals)); outside != nil {
			return s.factor(outside, true)
		}
	}
	if inside == nil {
		return nil
	}
	return s.factor(inside, false)
}

type cube []sat.Lit

// freeCover is like [Oracle.cover] for a set whose features the feature model leaves free.
func (s *Space) freeCover(set bdd.Set, most int) (cubes []cube, size int) {
	found, ok := s.Cover(set, most)
	if !ok {
		return nil, most + 1
	}
	for _, literals := range found {
		c := make(cube, len(literals))
		for i, l := range literals {
			c[i] = sat.Var(s.features[l.Var]).Is(l.Value)
		}
		slices.Sort(c)
		cubes, size = append(cubes, c), size+len(c)
	}
	slices.SortFunc(cubes, slices.Compare)
	return cubes, size
}

// cover returns, in order, cubes that hold just the valid products of the set, and their size.
// If that would pass most, it returns nil and a greater size.
func (o *Oracle) cover(set bdd.Set, most int) (cubes []cube, size int) {
	wanted := o.Literal(set)
	var outside []sat.Lit // for each cube, a literal that shuts its products out
	for o.Allows(append(outside, wanted)...) {
		var path cube
		o.space.Contains(set, func(v bdd.Var) bool {
			value := o.Value(o.feature(v))
			path = append(path, o.feature(v).Var().Is(value))
			return value
		})
		// Present features say more than absent ones, so they go first, to be kept.
		slices.SortStableFunc(path, func(a, b sat.Lit) int { return int(a&1 - b&1) })
		prime, _, err := sat.MinimalCore(o.Context, o, []sat.Lit{wanted.Not()}, path)
		work.Check(err)
		if size += len(prime); size > 2*most {
			return nil, size
		}
		shut := o.newLiteral()
		clause := []sat.Lit{shut.Not()}
		for _, l := range prime {
			clause = append(clause, l.Not())
		}
		o.Add(clause...)
		cubes, outside = append(cubes, slices.Sorted(slices.Values(prime))), append(outside, shut)
	}
	for i, c := range slices.Backward(slices.Clone(cubes)) {
		if !o.Allows(slices.Concat(c, outside[:i], outside[i+1:])...) {
			cubes, outside, size = slices.Delete(cubes, i, i+1), slices.Delete(outside, i, i+1), size-len(c)
		}
	}
	if size > most {
		return nil, size
	}
	slices.SortFunc(cubes, slices.Compare)
	return cubes, size
}

// factor returns the disjunction of the cubes, or its negation, with shared literals taken out.
func (s *Space) factor(cubes []cube, negated bool) *models.Formula {
	and, or, sign := models.And, models.Or, sat.Lit(0)
	if negated {
		and, or, sign = or, and, 1
	}
	var terms []*models.Formula
	for len(cubes) > 0 {
		if len(cubes[0]) == 0 {
			return and()
		}
		common := commonest(cubes)
		var with, without []cube
		for _, c := range cubes {
			if i := slices.Index(c, common); i >= 0 {
				with = append(with, slices.Concat(c[:i], c[i+1:]))
			} else {
				without = append(without, c)
			}
		}
		terms, cubes = append(terms, and(literalFormula(s.Model, common^sign), s.factor(with, negated))), without
	}
	return or(terms...)
}

func commonest(cubes []cube) sat.Lit {
	best, uses := cubes[0][0], map[sat.Lit]int{}
	for _, c := range cubes {
		for _, l := range c {
			if uses[l]++; uses[l] > uses[best] {
				best = l
			}
		}
	}
	return best
}
