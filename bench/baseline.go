package bench

import (
	"context"
	"encoding/binary"
	"slices"

	"spinal/models"
	"spinal/sat"
)

// The baseline is what one would write without BDDs: it lists the products and runs an explicit ioco
// check on each. To be fair, it lists only products that differ in a feature which a guard mentions,
// prepares the models once, explores on the fly, and stops a check at its first failure.

// A table is a model with numbered actions, whose guards read the values of the baseline.
type table struct {
	initial models.StateID
	out     [][]row
}

type row struct {
	action        int32
	isObservation bool
	to            models.StateID
	guard         func() bool
}

const (
	tau   = 0
	delta = 1
)

type baseline struct {
	features *models.FeatureModel
	guarding []sat.Var
	values   []bool // by feature
	actions  map[models.Action]int32
	solver   sat.Solver // nil if the features are free

	seen map[string]bool
	key  []byte
}

func newBaseline(m *models.FeatureModel) (*baseline, error) {
	b := &baseline{
		features: m, values: make([]bool, len(m.Features)), seen: map[string]bool{},
		actions: map[models.Action]int32{models.Tau(): tau, models.Delta(): delta},
	}
	clauses, err := clausesOf(m)
	if err == nil && clauses.Len() > 0 {
		b.solver = sat.NewSolver(clauses)
	}
	return b, err
}

// compile returns a quick test of a formula on the current product.
func (b *baseline) compile(f *models.Formula) func() bool {
	operands := make([]func() bool, len(f.Operands))
	for i, operand := range f.Operands {
		operands[i] = b.compile(operand)
	}
	switch f.Op {
	case models.OpTrue:
		return func() bool { return true }
	case models.OpFeature:
		id, _ := b.features.Lookup(f.Feature)
		b.guarding = append(b.guarding, sat.Var(id))
		return func() bool { return b.values[id] }
	case models.OpNot:
		return func() bool { return !operands[0]() }
	case models.OpAnd:
		return func() bool { return !slices.ContainsFunc(operands, func(holds func() bool) bool { return !holds() }) }
	default:
		panic("bench: the families have no such guard: " + f.String())
	}
}

func (b *baseline) table(m *models.Behaviour) *table {
	t := &table{m.Initial, make([][]row, len(m.States))}
	for _, transition := range m.Transitions {
		action, known := b.actions[transition.Action]
		if !known {
			action = int32(len(b.actions))
			b.actions[transition.Action] = action
		}
		t.out[transition.From] = append(t.out[transition.From], row{action, transition.Action.IsObservation(), transition.To, b.compile(transition.Guard)})
	}
	return t
}

// products calls visit with each product in b.values, until it returns false.
func (b *baseline) products(ctx context.Context, visit func() bool) bool {
	slices.Sort(b.guarding)
	b.guarding = slices.Compact(b.guarding)
	var extend func(chosen []sat.Lit) bool
	extend = func(chosen []sat.Lit) bool {
		if len(chosen) == len(b.guarding) {
			return ctx.Err() == nil && visit()
		}
		v := b.guarding[len(chosen)]
		for _, value := range [...]bool{false, true} {
			b.values[v] = value
			next, valid := append(chosen, v.Is(value)), true
			if b.solver != nil {
				valid, _ = b.solver.Solve(ctx, next...) // the end of ctx is noticed below
			}
			if valid && !extend(next) {
				return false
			}
		}
		return ctx.Err() == nil
	}
	return extend(make([]sat.Lit, 0, len(b.guarding)))
}

// moves returns the visible steps from the closure of the states, ordered by action and target.
func (t *table) moves(states []models.StateID) []row {
	var moves []row
	states = slices.Clip(states)
	for i := 0; i < len(states); i++ {
		quiescent := true
		for _, r := range t.out[states[i]] {
			if !r.guard() {
				continue
			}
			if quiescent = quiescent && !r.isObservation && r.action != tau; r.action != tau {
				moves = append(moves, r)
			} else if !slices.Contains(states, r.to) {
				states = append(states, r.to)
			}
		}
		if quiescent {
			moves = append(moves, row{action: delta, isObservation: true, to: states[i]})
		}
	}
	slices.SortFunc(moves, func(a, b row) int {
		if a.action != b.action {
			return int(a.action - b.action)
		}
		return int(a.to - b.to)
	})
	return moves
}

// take returns the targets of an action, and the moves of later actions.
func take(moves []row, action int32) (targets []models.StateID, rest []row) {
	for ; len(moves) > 0 && moves[0].action <= action; moves = moves[1:] {
		if moves[0].action == action {
			targets = append(targets, moves[0].to)
		}
	}
	return slices.Compact(targets), moves
}

// conforms checks the current product.
func (b *baseline) conforms(spec, impl *table) bool {
	type pair [2][]models.StateID
	clear(b.seen)
	for queue := []pair{{{spec.initial}, {impl.initial}}}; len(queue) > 0; queue = queue[1:] {
		allowed, taken := spec.moves(queue[0][0]), impl.moves(queue[0][1])
		for len(taken) > 0 {
			var next pair
			first := taken[0]
			next[0], allowed = take(allowed, first.action)
			if next[1], taken = take(taken, first.action); next[0] == nil && first.isObservation {
				return false
			}
			b.key = b.key[:0]
			for _, states := range next {
				for _, s := range states {
					b.key = binary.AppendUvarint(b.key, uint64(s)+1)
				}
				b.key = append(b.key, 0)
			}
			if next[0] != nil && !b.seen[string(b.key)] {
				b.seen[string(b.key)], queue = true, append(queue, next)
			}
		}
	}
	return true
}
