package optimise

import "spinal/sat"

// A totalizer counts its true inputs in unary, in a tree (Bailleux and Boufkhad, 2003). It gets its outputs only as
// they are needed (Martins, Joshi, Manquinho and Lynce, 2014), and mostly that is the first two.
type totalizer struct {
	inputs      int
	left, right *totalizer // nil for one input
	// outputs[n] is true if more than n inputs are. Nothing makes it false otherwise.
	outputs []sat.Lit
}

// newTotalizer takes one input or more.
func newTotalizer(inputs []sat.Lit) *totalizer {
	if len(inputs) == 1 {
		return &totalizer{inputs: 1, outputs: inputs}
	}
	half := len(inputs) / 2
	return &totalizer{inputs: len(inputs), left: newTotalizer(inputs[:half]), right: newTotalizer(inputs[half:])}
}

// moreThan returns an output. N must be below the number of inputs.
func (t *totalizer) moreThan(solver sat.Solver, n int) sat.Lit {
	for len(t.outputs) <= n {
		total := len(t.outputs) + 1
		output := solver.NewVar().Is(true)
		for onLeft := max(0, total-t.right.inputs); onLeft <= min(total, t.left.inputs); onLeft++ {
			clause := []sat.Lit{output}
			if onLeft > 0 {
				clause = append(clause, t.left.moreThan(solver, onLeft-1).Not())
			}
			if onRight := total - onLeft; onRight > 0 {
				clause = append(clause, t.right.moreThan(solver, onRight-1).Not())
			}
			solver.Add(clause...)
		}
		t.outputs = append(t.outputs, output)
	}
	return t.outputs[n]
}
