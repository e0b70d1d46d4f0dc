package lint

import (
	"cmp"
	"slices"

	"spinal/engine/internal/behaviour/reach"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
	"spinal/internal/network"
	"spinal/models"
)

// A cycle of taus belongs to the first line that starts a step on it, and is looked for in the cone of that line's
// component. Say that a poller and a device send each other hidden signals for ever, and that a counter outside
// their cone counts the polls modulo 3.
//
// A cycle of the whole shows in the cone. Leave out the steps that start outside, and the counter's share of the
// others. Neither can change the cone, so what is left still ends where it began.
//
// A cycle of the cone need not be one of the whole, since the counter has moved on. But it can be gone round for
// ever, and the whole has finitely many states, so it comes back to one of them: here after three rounds.

func (l *linter) divergences() []Trap {
	looping := l.loopingRules()
	var components []network.ComponentID
	for _, c := range l.AllComponents() {
		if len(l.silentLines(c, looping)) > 0 {
			components = append(components, c)
		}
	}
	var traps []Trap
	done := make([]bool, len(l.Components))
	for _, s := range l.LargestFirst(components) {
		if done[s.Component] {
			continue
		}
		v := l.survey(s.Region, bdd.All)
		var found []Trap
		l.explore(v, func() bool {
			var isSettled bool
			found, isSettled = l.divergencesOf(s.Component, v, looping)
			return isSettled
		})
		traps = append(traps, found...)
		done[s.Component] = true
		for _, c := range s.Region.Components {
			if v.IsComplete() && !done[c] {
				found, _ = l.divergencesOf(c, v, looping)
				traps = append(traps, found...)
				done[c] = true
			}
		}
	}
	slices.SortFunc(traps, func(a, b Trap) int { return cmp.Compare(a.Rule, b.Rule) })
	return traps
}

// silentLines returns, line by line, those of a component's looping rules that can start a tau.
func (l *linter) silentLines(c network.ComponentID, looping []bool) [][]network.RuleID {
	var lines [][]network.RuleID
	for _, rule := range l.Components[c].Rules {
		if !looping[rule] || !slices.ContainsFunc(l.Rules[rule].Actions, l.StartsTau) {
			continue
		}
		if len(lines) == 0 || l.Rules[lines[len(lines)-1][0]].Position.Line != l.Rules[rule].Position.Line {
			lines = append(lines, nil)
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], rule)
	}
	return lines
}

// divergencesOf returns the traps of a component's lines in what has been explored, and reports whether each
// line has one with all the products that can have the line.
func (l *linter) divergencesOf(c network.ComponentID, v *reach.Survey, looping []bool) (traps []Trap, isSettled bool) {
	s := l.Space
	isSettled = true
	steps := v.Taus
	for _, line := range l.silentLines(c, looping) {
		steps = onCycles(s, steps, func(step reach.Use) bool { return step.Rule >= line[0] && looping[step.Rule] })
		isOfLine := func(step reach.Use) bool { return step.Rule <= line[len(line)-1] }
		products := cycling(v, steps, isOfLine)
		if s.Possible(products) {
			traps = append(traps, divergence(v, steps, isOfLine, products))
		}
		for _, rule := range line {
			having := s.Of(l.Behaviour.Transitions[rule].Guard)
			isSettled = isSettled && !s.Possible(s.Without(having, products))
		}
	}
	return traps, isSettled
}

// renumbered returns the graph of some steps, whose nodes are only those that they touch, and their numbers.
func renumbered(s *sets.Space, steps []reach.Use) (*graph.Graph, map[graph.Node]graph.Node) {
	number := map[graph.Node]graph.Node{}
	for _, step := range steps {
		for _, n := range []graph.Node{step.From, step.To} {
			if _, known := number[n]; !known {
				number[n] = graph.Node(len(number))
			}
		}
	}
	g := graph.New(s, len(number))
	for _, step := range steps {
		g.Add(number[step.From], graph.Edge{To: number[step.To], Guard: step.Guard})
	}
	return g, number
}

// onCycles returns the kept steps that lie on a cycle of kept steps, guards aside.
func onCycles(s *sets.Space, steps []reach.Use, keep func(reach.Use) bool) []reach.Use {
	s.Poll()
	kept := slices.DeleteFunc(slices.Clone(steps), func(step reach.Use) bool { return !keep(step) })
	g, number := renumbered(s, kept)
	componentOf := make([]int, len(number))
	for i, component := range g.Components() {
		for _, n := range component {
			componentOf[n] = i
		}
	}
	return slices.DeleteFunc(kept, func(step reach.Use) bool {
		return componentOf[number[step.From]] != componentOf[number[step.To]]
	})
}

// cycling returns the products that reach a cycle of the steps with a marked one on it. This is Emerson and
// Lei's fixed point: from the nodes that are left, a product can get through a marked step to another.
func cycling(v *reach.Survey, steps []reach.Use, isMarked func(reach.Use) bool) bdd.Set {
	s := v.Part.Space
	g, number := renumbered(s, steps)
	left := slices.Repeat([]bdd.Set{bdd.All}, len(number))
	for {
		goals := make([]bdd.Set, len(number))
		for _, step := range steps {
			if from := number[step.From]; isMarked(step) {
				goals[from] = s.Or(goals[from], s.And(step.Guard, left[number[step.To]]))
			}
		}
		fewer := g.LeadingTo(goals)
		if slices.Equal(fewer, left) {
			break
		}
		left = fewer
	}
	products := bdd.Empty
	for _, step := range steps {
		products = s.Or(products, s.And(v.Reached[step.From], left[number[step.From]]))
	}
	return products
}

// divergence leads one of the products that cycling returns to a marked step on a cycle.
func divergence(v *reach.Survey, steps []reach.Use, isMarked func(reach.Use) bool, products bdd.Set) Trap {
	s := v.Part.Space
	product := s.Pick(products).Valuation
	goals := make([]bdd.Set, len(v.Reached))
	rules := map[graph.Node]network.RuleID{}
	for _, step := range onCycles(s, steps, func(step reach.Use) bool { return s.Has(step.Guard, product) }) {
		if isMarked(step) && goals[step.From] == bdd.Empty {
			goals[step.From] = bdd.All
			rules[step.From] = step.Rule
		}
	}
	path := v.Graph.Walk(graph.Root, product, goals)
	return Trap{
		Rule:     rules[path.End],
		Products: products,
		Trace:    path.Labels(),
		State:    v.Part.Describe(system.State(path.End)),
	}
}

// loopingRules says, by rule, whether it may take part in a cycle of taus. Such a rule is alive and lies on a
// cycle of such rules in its component. Its actions are all silent, or signals that such a rule sends silently.
func (l *linter) loopingRules() []bool {
	if l.Allowed&reach.Bounds == 0 {
		return slices.Repeat([]bool{true}, len(l.Rules))
	}
	looping := slices.Clone(l.alive)
	senders := map[string]int{} // how many hidden outputs of looping rules have each stem
	for _, rule := range l.Rules {
		for _, stem := range l.hiddenStems(rule) {
			senders[stem]++
		}
	}
	isLoud := func(a network.Action) bool {
		return !l.StartsTau(a) && (l.Role(a.Action) != network.Signal || senders[network.Stem(a.Name)] == 0)
	}
	dropped := make([]bool, len(l.Rules))
	for queue := l.AllComponents(); len(queue) > 0; queue = queue[1:] {
		rules := l.Components[queue[0]].Rules
		var steps []reach.Use
		for _, rule := range rules {
			written := l.Rules[rule]
			if looping[rule] && !slices.ContainsFunc(written.Actions, isLoud) {
				from, to := system.Node(written.From), system.Node(written.To)
				steps = append(steps, reach.Use{Rule: rule, From: from, To: to, Guard: bdd.All})
			}
			looping[rule] = false
		}
		for _, step := range onCycles(l.Space, steps, func(reach.Use) bool { return true }) {
			looping[step.Rule] = true
		}
		for _, rule := range rules {
			if !looping[rule] && !dropped[rule] {
				dropped[rule] = true
				queue = append(queue, l.dropSender(l.Rules[rule], senders)...)
			}
		}
	}
	return looping
}

// dropSender stops counting a rule among the senders, and returns the components that listened only to it.
func (l *linter) dropSender(rule network.Rule, senders map[string]int) (listeners []network.ComponentID) {
	for _, stem := range l.hiddenStems(rule) {
		senders[stem]--
		if senders[stem] == 0 {
			listeners = append(listeners, l.Listeners[stem]...)
		}
	}
	return listeners
}

func (l *linter) hiddenStems(rule network.Rule) (stems []string) {
	for _, action := range rule.Actions {
		if action.Kind == models.Output && l.StartsTau(action) {
			stems = append(stems, network.Stem(action.Name))
		}
	}
	return stems
}
