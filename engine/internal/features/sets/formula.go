package sets

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/halt"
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
	// shortEnough is the size of a cover that the complement need not try to beat.
	shortEnough = 2
	// redundancy is how many times too large a cover may grow before its needless cubes are dropped.
	redundancy = 2
)

// Formula returns a short formula that holds for just the valid products of the set, or nil if it
// finds none.
func (s *Space) Formula(set bdd.Set) *models.Formula {
	if !s.Possible(set) {
		return models.Constant(false)
	}
	if !s.Possible(s.Not(set)) {
		return models.Constant(true)
	}
	nodes, ok := s.Nodes(set, maxDescribedNodes)
	if !ok {
		return nil
	}
	cover := s.freeCover
	if slices.ContainsFunc(nodes, s.testsConstrainedFeature) {
		cover = s.freshOracle().cover
	}
	inside, size := cover(set, MaxLiterals)
	if size > shortEnough {
		outside, _ := cover(s.Not(set), min(size-1, MaxLiterals))
		if outside != nil {
			return s.factor(outside, true)
		}
	}
	if inside == nil {
		return nil
	}
	return s.factor(inside, false)
}

// testsConstrainedFeature reports whether some clause has the feature at the top of the set.
func (s *Space) testsConstrainedFeature(set bdd.Set) bool {
	return s.counter.constrained()[s.features[s.Node(set).Var]]
}

// A cube is a conjunction of literals. The size of a cover is the number of literals in its cubes.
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
		cubes = append(cubes, c)
		size += len(c)
	}
	slices.SortFunc(cubes, slices.Compare)
	return cubes, size
}

// cover returns, in order, cubes that hold just the valid products of the set, and their size.
// If that would pass most, it returns nil and a greater size.
func (o *Oracle) cover(set bdd.Set, most int) (cubes []cube, size int) {
	wanted := o.Literal(set)
	var outside []sat.Lit // by cube: a literal that excludes its products
	for o.Allows(append(outside, wanted)...) {
		prime := o.primeOfLatest(set, wanted)
		size += len(prime)
		if size > redundancy*most {
			return nil, size
		}
		excluding := o.newLiteral()
		o.Add(append([]sat.Lit{excluding.Not()}, analysis.Negated(prime)...)...)
		outside = append(outside, excluding)
		slices.Sort(prime)
		cubes = append(cubes, prime)
	}
	// A cube is needless if it has no product outside the others.
	for i, c := range slices.Backward(slices.Clone(cubes)) {
		if !o.Allows(slices.Concat(c, outside[:i], outside[i+1:])...) {
			cubes = slices.Delete(cubes, i, i+1)
			outside = slices.Delete(outside, i, i+1)
			size -= len(c)
		}
	}
	if size > most {
		return nil, size
	}
	slices.SortFunc(cubes, slices.Compare)
	return cubes, size
}

// primeOfLatest returns a prime implicant of the set: a cube whose valid products are all in it, and
// from which no literal can be dropped. The latest solution must be in the set, and is in the cube.
func (o *Oracle) primeOfLatest(set bdd.Set, inSet sat.Lit) cube {
	var present, absent cube
	o.space.Contains(set, func(v bdd.Var) bool {
		feature := o.feature(v)
		if o.Value(feature) {
			present = append(present, feature)
			return true
		}
		absent = append(absent, feature.Not())
		return false
	})
	// Present features say more than absent ones, so they go first, to be kept.
	prime, _, err := sat.MinimalCore(o.Context, o, []sat.Lit{inSet.Not()}, slices.Concat(present, absent))
	halt.Check(err)
	return prime
}

// factor returns the disjunction of the cubes, or its negation, with shared literals taken out.
func (s *Space) factor(cubes []cube, negate bool) *models.Formula {
	and, or := models.And, models.Or
	if negate {
		and, or = or, and
	}
	var terms []*models.Formula
	for len(cubes) > 0 {
		if len(cubes[0]) == 0 {
			return and()
		}
		common := commonest(cubes)
		quotient, remainder := divide(cubes, common)
		if negate {
			common = common.Not()
		}
		terms = append(terms, and(analysis.LiteralFormula(s.Model, common), s.factor(quotient, negate)))
		cubes = remainder
	}
	return or(terms...)
}

// divide returns the cubes that have l, with l taken out, and those that lack it.
func divide(cubes []cube, l sat.Lit) (quotient, remainder []cube) {
	for _, c := range cubes {
		if i := slices.Index(c, l); i >= 0 {
			quotient = append(quotient, slices.Concat(c[:i], c[i+1:]))
		} else {
			remainder = append(remainder, c)
		}
	}
	return quotient, remainder
}

// commonest returns a literal that is in the most cubes. The first cube must not be empty.
func commonest(cubes []cube) sat.Lit {
	best := cubes[0][0]
	uses := map[sat.Lit]int{}
	for _, c := range cubes {
		for _, l := range c {
			uses[l]++
			if uses[l] > uses[best] {
				best = l
			}
		}
	}
	return best
}
