package reach_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/lint"
	"spinal/engine/internal/behaviour/load"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/engine/internal/behaviour/reach"
	"spinal/engine/internal/behaviour/reach/reachtest"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/models"
	"spinal/models/format"
)

// A condition is a truth value, as text and as the products for which it holds.
type condition struct {
	text  string
	holds func(networktest.Values) reachtest.ProductSet
	// premise is nil unless it is an implication, or a conjunction of such.
	premise *condition
}

const everyone = ^reachtest.ProductSet(0)

func join(left condition, operator string, right condition) condition {
	c := condition{text: "(" + left.text + " " + operator + " " + right.text + ")"}
	c.holds = func(v networktest.Values) reachtest.ProductSet {
		a, b := left.holds(v), right.holds(v)
		return map[string]reachtest.ProductSet{"&": a & b, "|": a | b, "=>": ^a | b}[operator]
	}
	if operator == "=>" {
		c.premise = &left
	}
	return c
}

func not(c condition) condition {
	fails := func(v networktest.Values) reachtest.ProductSet { return ^c.holds(v) }
	return condition{text: "!(" + c.text + ")", holds: fails}
}

func randomCondition(rng *rand.Rand, variables []string, depth int) condition {
	switch way := rng.IntN(6); {
	case depth > 0 && way < 3:
		operator := []string{"&", "|", "=>"}[way]
		return join(randomCondition(rng, variables, depth-1), operator, randomCondition(rng, variables, depth-1))
	case depth > 0 && way == 3:
		return not(randomCondition(rng, variables, depth-1))
	case len(variables) == 0 || rng.IntN(3) == 0:
		feature := networktest.Features[rng.IntN(len(networktest.Features))]
		products := reachtest.Satisfying(feature)
		return condition{text: feature, holds: func(networktest.Values) reachtest.ProductSet { return products }}
	}
	name, value := variables[rng.IntN(len(variables))], rng.IntN(3)
	return condition{text: fmt.Sprint(name, " == ", value), holds: func(v networktest.Values) reachtest.ProductSet {
		if v[name] == value {
			return everyone
		}
		return 0
	}}
}

// A requirement is an "always" if it has nothing in never.
type requirement struct {
	never, after, until []string
	condition           *condition // nil for a "never" without a guard
}

func randomRequirement(rng *rand.Rand, actions, variables []string) requirement {
	var q requirement
	if rng.IntN(3) > 0 {
		q.condition = new(randomCondition(rng, variables, 2))
	}
	if q.condition != nil && rng.IntN(3) == 0 {
		return q
	}
	some := func() (drawn []string) {
		for range min(len(actions), 1+rng.IntN(3)/2) {
			drawn = append(drawn, actions[rng.IntN(len(actions))])
		}
		return drawn
	}
	if rng.IntN(4) > 0 {
		q.never = some()
	}
	if len(q.never) == 0 || rng.IntN(8) == 0 {
		q.never = append(q.never, "delta")
	}
	if rng.IntN(4) > 0 {
		q.after = some()
		for range rng.IntN(3) {
			q.until = append(q.until, some()...)
		}
	}
	return q
}

func (q requirement) text() string {
	if q.never == nil {
		return "always " + q.condition.text + "\n"
	}
	text := "never " + strings.Join(q.never, ", ")
	if q.condition != nil {
		text += " [" + q.condition.text + "]"
	}
	if q.after != nil {
		text += " after " + strings.Join(q.after, ", ")
	}
	if q.until != nil {
		text += " until " + strings.Join(q.until, ", ")
	}
	return text + "\n"
}

func stemOf(action string) string {
	stem, _, _ := strings.Cut(action, "(")
	return stem
}

func isAmong(action string, list []string) bool {
	return slices.Contains(list, action) || slices.Contains(list, stemOf(action))
}

const noViolation = math.MaxInt

// shortest returns the length of the shortest trace by which a product violates a requirement.
func (q requirement) shortest(r *reachtest.Reference, p reachtest.Product) int {
	type place struct {
		state   int
		isArmed bool
	}
	best := noViolation
	distances := map[place]int{{0, q.after == nil}: 0}
	for queue := []place{{0, q.after == nil}}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		possible, isQuiescent := []string{}, true
		for _, s := range r.Leaving[at.state] {
			if !s.Products.Has(p) {
				continue
			}
			possible = append(possible, s.Action)
			isQuiescent = isQuiescent && s.Action[0] == '?'
			next := place{s.To, isAmong(s.Action, q.after) || at.isArmed && !isAmong(s.Action, q.until)}
			distance := distances[at]
			if !reachtest.IsTau(s) {
				distance++
			}
			if known, isKnown := distances[next]; !isKnown || distance < known {
				distances[next] = distance
				queue = append(queue, next)
			}
		}
		if isQuiescent {
			possible = append(possible, "delta")
		}
		isTrue := q.condition == nil || q.condition.holds(r.Flat.States[at.state].Values).Has(p)
		isForbidden := func(action string) bool { return isAmong(action, q.never) }
		if q.never == nil && !isTrue {
			best = min(best, distances[at])
		} else if at.isArmed && isTrue && slices.ContainsFunc(possible, isForbidden) {
			best = min(best, distances[at]+1)
		}
	}
	return best
}

// An answer is what brute force says of a requirement.
type answer struct {
	requirement
	violating reachtest.ProductSet
	length    int
	vacuity   reach.Vacuity
}

func (q requirement) violators(r *reachtest.Reference) (violating reachtest.ProductSet, length int) {
	length = noViolation
	for _, p := range r.InScope.List() {
		if own := q.shortest(r, p); own != noViolation {
			violating |= 1 << p
			length = min(length, own)
		}
	}
	return violating, length
}

func (q requirement) answer(r *reachtest.Reference) answer {
	a := answer{requirement: q}
	a.violating, a.length = q.violators(r)
	holds := func(simpler requirement) bool {
		violating, _ := simpler.violators(r)
		return violating == 0
	}
	switch {
	case a.violating != 0:
	case q.never == nil:
		if q.condition.premise != nil && holds(requirement{condition: new(not(*q.condition.premise))}) {
			a.vacuity = reach.PremiseNeverTrue
		}
	case q.after != nil && holds(requirement{never: q.after}):
		a.vacuity = reach.NeverArmed
	case (q.after != nil || q.condition != nil) && !isAmong("delta", q.never) && holds(requirement{never: q.never}):
		a.vacuity = reach.NeverPossible
	case q.condition != nil && holds(requirement{condition: new(not(*q.condition))}):
		a.vacuity = reach.GuardNeverTrue
	}
	return a
}

// randomAnswers returns those to some requirements on a network, and their text.
func randomAnswers(r *reachtest.Reference, variables []string) (answers []answer, text string) {
	hash := fnv.New64()
	hash.Write([]byte(r.Text()))
	rng := rand.New(rand.NewPCG(hash.Sum64(), 0))
	var actions []string
	for _, s := range r.Flat.Steps {
		if s.Action != "tau" {
			actions = append(actions, s.Action, stemOf(s.Action))
		}
	}
	slices.Sort(actions)
	actions = slices.Compact(actions)
	for range 8 {
		q := randomRequirement(rng, actions, variables)
		answers = append(answers, q.answer(r))
		text += q.text()
	}
	return answers, text
}

// A subject is a model as the engine has it.
type subject struct {
	*load.Line
	space     *sets.Space
	behaviour *models.Behaviour
}

func readSubject(t *testing.T, r *reachtest.Reference, text string) subject {
	t.Helper()
	_, b, err := new(format.Reader).ModelFrom("required.iofts", strings.NewReader(text))
	require.NoError(t, err, text)
	l := load.New(t.Context(), b)
	var features []models.FeatureName
	for _, name := range networktest.Features {
		features = append(features, models.FeatureName(name))
	}
	s, _ := l.SpaceWith(l.Model.With(r.Where(t)), features)
	return subject{l, s, b}
}

func (s subject) productOf(valuation sets.Valuation) (p reachtest.Product) {
	for _, name := range s.space.Selected(valuation) {
		p |= 1 << slices.Index(networktest.Features, string(name))
	}
	return p
}

// among returns the products in scope that a set holds.
func (s subject) among(r *reachtest.Reference, set bdd.Set) (products reachtest.ProductSet) {
	for bits := range 1 << len(networktest.Features) {
		valuation := sets.Valuation{bits&1 != 0, bits&2 != 0, bits&4 != 0}
		if s.space.Has(set, valuation) {
			products |= 1 << s.productOf(valuation)
		}
	}
	return products & r.InScope
}

// requireSound checks verdicts that may be unfinished.
func (s subject) requireSound(t *testing.T, r *reachtest.Reference, answers []answer, verdicts []reach.Verdict) {
	t.Helper()
	for i, want := range answers {
		v, text := verdicts[i], want.text()
		certain, possible := s.among(r, v.Certain), s.among(r, v.Possible)
		require.Zero(t, certain&^want.violating, text)
		require.Zero(t, want.violating&^possible, text)
		require.True(t, !v.IsFinished || certain == possible, text)
		require.Equal(t, certain != 0, v.Witness != nil, text)
		if v.Witness == nil {
			continue
		}
		trace := lint.Confirmed(s.space, s.Alphabet, s.behaviour, i, v.Witness).Trace
		require.True(t, certain.Has(s.productOf(v.Witness.Product.Valuation)), text)
		require.GreaterOrEqual(t, len(trace), want.length, text)
		if v.Witness.IsShortest {
			require.Len(t, trace, want.length, text)
		}
	}
}

func (s subject) requireExact(t *testing.T, r *reachtest.Reference, answers []answer, verdicts []reach.Verdict) {
	t.Helper()
	s.requireSound(t, r, answers, verdicts)
	for i, want := range answers {
		v := verdicts[i]
		require.True(t, v.IsFinished && (v.Witness == nil || v.Witness.IsShortest), want.text())
		if want.never != nil || want.condition.premise != nil {
			require.Equal(t, want.vacuity, v.Vacuity, want.text())
		}
	}
}

// requirementsOf gives each case search a survey of its own.
func requirementsOf(a *reach.Analysis) *reach.Requirements {
	return a.Requirements(func(region reach.Region) *reach.Survey {
		question := reach.Question{Within: bdd.All, Tell: func(reach.Use, bdd.Set) bool { return true }}
		return reach.NewSurvey(a.Part(region), question)
	})
}

func TestRequirementsOfNetworksAgainstBruteForce(t *testing.T) {
	const shortcuts = reach.Cones | reach.Bounds | reach.EarlyStop
	reachtest.ForRandomNetworks(t, shortcuts, func(t *testing.T, r *reachtest.Reference) (taken reach.Shortcuts) {
		answers, text := randomAnswers(r, r.Variables)
		s := readSubject(t, r, r.Text()+text)
		m := s.Network(s.space, s.behaviour)
		s.requireExact(t, r, answers, lint.Network(m, reach.AllShortcuts).Requirements)
		for _, allowed := range []reach.Shortcuts{0, reach.Cones, shortcuts &^ reach.Cones} {
			a := reach.NewAnalysis(m, allowed)
			required := requirementsOf(&a)
			required.MaxCases = 1 + len(r.Flat.Steps)%2*required.MaxCases
			required.Finish()
			s.requireExact(t, r, answers, required.Verdicts)
			require.Zero(t, a.Effort.Taken&^allowed)
		}

		a := reach.NewAnalysis(m, shortcuts)
		impatient := requirementsOf(&a)
		impatient.Patience = len(r.Flat.Steps) % 8
		for _, work := range []int{16, 64, math.MaxInt} {
			impatient.Advance(work)
			s.requireSound(t, r, answers, impatient.Verdicts)
		}
		return a.Effort.Taken
	})
}

func TestRequirementsOfFlatModelsAgainstBruteForce(t *testing.T) {
	reachtest.ForRandomNetworks(t, 0, func(t *testing.T, r *reachtest.Reference) reach.Shortcuts {
		answers, required := randomAnswers(r, nil)
		var text strings.Builder
		fmt.Fprintf(&text, "features f, g, h\nconstraint %s\n%s", r.Constraint, required)
		for _, s := range slices.Backward(r.Flat.Steps) {
			action := s.Action
			if action != "tau" {
				action = fmt.Sprintf("%c%q", action[0], action[1:])
			}
			fmt.Fprintf(&text, "s%d -> s%d : %s [%s]\n", s.From, s.To, action, s.Guard)
		}
		s := readSubject(t, r, text.String()+"initial s0\n")
		require.Nil(t, s.behaviour.Network)
		s.requireExact(t, r, answers, lint.Flat(system.New(s.space, s.Alphabet, s.behaviour), 0).Requirements)
		return 0
	})
}
