package runner

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/system"
	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/format"
)

// This file says by brute force what is new against several tested products, with a bit for each state.

type edge struct {
	from, to models.StateID
	action   models.Action
}

type projection []edge

func projectOn(b *models.Behaviour, product models.Product) (p projection) {
	busy := map[models.StateID]bool{}
	for _, t := range b.Transitions {
		if t.Guard.Holds(func(name models.FeatureName) bool { return slices.Contains(product, name) }) {
			p = append(p, edge{t.From, t.To, t.Action})
			busy[t.From] = busy[t.From] || t.Action.Kind != models.Input
		}
	}
	for state := range models.StateID(len(b.States)) {
		if !busy[state] {
			p = append(p, edge{state, state, models.Delta()})
		}
	}
	return p
}

func (p projection) image(from uint64, action models.Action) (to uint64) {
	for _, e := range p {
		if from>>e.from&1 == 1 && e.action == action {
			to |= 1 << e.to
		}
	}
	return to
}

func (p projection) closure(states uint64) uint64 {
	for p.image(states, models.Tau())&^states != 0 {
		states |= p.image(states, models.Tau())
	}
	return states
}

func (p projection) after(initial models.StateID, trace models.Trace) uint64 {
	states := p.closure(1 << initial)
	for _, action := range trace {
		states = p.closure(p.image(states, action))
	}
	return states
}

type products struct {
	initial models.StateID
	own     projection
	tested  []projection
}

func (c products) isNewFor(tested projection, trace models.Trace, action models.Action) bool {
	x, y := c.own.after(c.initial, trace), tested.after(c.initial, trace)
	lacking := slices.DeleteFunc(slices.Clone(c.own), func(e edge) bool { return slices.Contains(tested, e) })
	behindTau := c.own.closure(lacking.image(x, models.Tau()))
	withdrawn := action.IsObservation() && tested.image(y, action) != 0 && c.own.image(x, action) == 0
	return x != 0 && y != 0 && (lacking.image(x, action) != 0 || c.own.image(behindTau, action) != 0 || withdrawn)
}

func (c products) isNew(trace models.Trace, action models.Action) bool {
	isNew := false
	for _, tested := range c.tested {
		left := c.isNewFor(tested, trace, action)
		isNew = isNew || left
		for i := range trace {
			left = left || c.isNewFor(tested, trace[:i], trace[i])
		}
		if !left {
			return false
		}
	}
	return isNew
}

// forWalkers tries a property on a random network and on its flat form, each after up to three products.
func forWalkers(t *testing.T, property func(*rapid.T, *walker, products)) {
	const maxStates = 63
	ctx := t.Context()
	seeded.Check(t, func(t *rapid.T) {
		g := networktest.NewGenerator(rapid.Uint64().Draw(t, "seed"))
		network := g.Specification()
		network.Constraint = "true"
		flat := network.Flatten(maxStates)
		if flat == nil {
			t.Skip("too many states")
		}
		read := func(text string) *models.Behaviour {
			_, b, err := new(format.Reader).ModelFrom("model.iofts", strings.NewReader(text))
			require.NoError(t, err)
			return b
		}
		b := read(flat.Text())
		options := Options{Product: randomProduct(g.Rand), Tests: []models.Trace{}}
		c := products{initial: b.Initial, own: projectOn(b, options.Product)}
		for range 1 + g.IntN(3) {
			tested := randomProduct(g.Rand)
			options.Tested = append(options.Tested, tested)
			c.tested = append(c.tested, projectOn(b, tested))
		}
		for _, model := range []*models.Behaviour{b, read(network.Text())} {
			options.Seed = g.Uint64()
			property(t, newWalker(newSpec(ctx, model, options), options), c)
		}
	})
}

func randomProduct(rng *rand.Rand) models.Product {
	product := models.Product{}
	for _, name := range networktest.Features {
		if rng.IntN(3) > 0 {
			product = append(product, models.FeatureName(name))
		}
	}
	return product
}

func TestNewActionsAgainstBruteForce(t *testing.T) {
	const steps = 12
	forWalkers(t, func(t *rapid.T, w *walker, c products) {
		var trace models.Trace
		p := w.start()
		for range steps {
			got := w.Trace(w.newActions(p))
			for _, action := range w.Actions[system.Delta:] {
				require.Equal(t, c.isNew(trace, action), slices.Contains(got, action), "%s after %s", action, trace)
			}
			old := w.oldActions(p)
			if len(old) == 0 {
				return
			}
			trace = append(trace, w.Actions[old[0]])
			p = w.after(p, old[0])
		}
	})
}

func TestAWalkStartsWithACycleFreeTraceAndANewAction(t *testing.T) {
	forWalkers(t, func(t *rapid.T, w *walker, c products) {
		searched, _ := w.prefix(w.start(), 0)
		planned, _ := w.plannedPrefix(w.start())
		for _, steps := range [][]system.Action{searched, planned} {
			if steps == nil {
				continue
			}
			trace := w.Trace(steps[:len(steps)-1])
			seen := map[uint64]bool{}
			for end := range len(trace) + 1 {
				seen[c.own.after(c.initial, trace[:end])] = true
			}
			require.Len(t, seen, len(trace)+1, "%s has a cycle", trace)
			last := steps[len(steps)-1]
			require.True(t, slices.ContainsFunc(w.Actions[system.Delta:], func(action models.Action) bool {
				isMeant := action == w.Actions[last] || last == anyObservation && action.IsObservation()
				return isMeant && c.isNew(trace, action)
			}))
		}
	})
}
