package cnf

import "slices"

// Kconfig's choices are exported as "p & a | p & !(p & a) & b | p & !(p & a) & !(p & b) & c | …",
// which is quadratic and would need a long gate for each term. Two cheap cases of self-subsuming
// resolution bring that back to "p & a | p & b | p & c".

// strengthen simplifies the parts of a conjunction in place, each in the light of the others.
func (e *encoder) strengthen(parts []term) []term {
	if !slices.ContainsFunc(parts, func(t term) bool { return t.literal == 0 }) {
		return parts
	}
	e.marks = append(e.marks, make([]int32, int(e.vars)+1-len(e.marks))...)
	e.dropKnown(parts)
	const fewParts = 4 // which have too little to gain
	if len(parts) > fewParts {
		e.dropImplied(parts)
	}
	return parts
}

func (e *encoder) mark(on bool, terms ...term) {
	for _, t := range terms {
		if e.marks[max(t.literal, -t.literal)] = 0; on {
			e.marks[max(t.literal, -t.literal)] = t.literal
		}
	}
}

func (e *encoder) isMarked(l int32) bool { return l != 0 && e.marks[max(l, -l)] == l }

// without returns t with the unwanted of its parts left out.
func (t term) without(unwanted func(term) bool) term {
	first := slices.IndexFunc(t.parts, unwanted)
	if first < 0 {
		return t
	}
	t.parts = slices.Concat(t.parts[:first], slices.DeleteFunc(slices.Clone(t.parts[first+1:]), unwanted))
	if len(t.parts) == 1 && t.negated {
		return t.parts[0].not()
	}
	return t
}

// dropKnown turns "p & !(p & a)" into "p & !a".
func (e *encoder) dropKnown(parts []term) {
	e.mark(true, parts...)
	for i, t := range parts {
		parts[i] = t.without(func(part term) bool { return e.isMarked(part.literal) })
	}
	e.mark(false, parts...)
}

// dropImplied turns "!(p & a) & !(p & !a & b)" into "!(p & a) & !(p & b)".
func (e *encoder) dropImplied(parts []term) {
	impliedBy := map[int32]int32{}
	for i, t := range parts {
		if t.literal != 0 || !t.negated {
			continue
		}
		e.mark(true, t.parts...)
		parts[i] = t.without(func(part term) bool {
			cause := impliedBy[part.literal]
			implied := cause != part.literal && e.isMarked(cause)
			if implied {
				e.mark(false, part)
			}
			return implied
		})
		e.mark(false, t.parts...)
		if pair := parts[i].parts; parts[i].negated && len(pair) == 2 && pair[0].literal != 0 && pair[1].literal != 0 {
			impliedBy[-pair[0].literal], impliedBy[-pair[1].literal] = pair[1].literal, pair[0].literal
		}
	}
}
