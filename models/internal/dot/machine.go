package dot

import (
	"strings"

	"spinal/models"
	"spinal/models/internal/syntax"
)

// A step of a Mealy or Moore machine becomes two transitions, ?input and then !output, with a made-up
// state between them. A step with an empty output is only its input, after which there is silence.

// An exchange is an input with the output that answers it, which may be empty.
type exchange struct{ input, output string }

// A machineReader adds the steps of a Mealy or Moore machine to a model.
type machineReader struct {
	*reader
	// between holds the made-up states. The steps of a nondeterministic machine share one where they
	// share their source and input, so that the choice is the machine's and shows in its output.
	between map[stimulus]models.StateID
}

type stimulus struct {
	state *node
	input string
}

// machine adds the steps of a graph in the dialect mealy or moore.
func (r *reader) machine(steps []*arrow, d dialect) {
	m := machineReader{reader: r, between: map[stimulus]models.StateID{}}
	spaced := d == mealy && isSpaced(steps)
	for _, a := range steps {
		switch label := a.step(); {
		case d == moore:
			m.add(a, mooreExchange(a))
		case label.isHTML():
			for _, e := range htmlExchanges(label) {
				m.add(a, e)
			}
		default:
			m.add(a, mealyExchange(label.coded, spaced))
		}
	}
}

func mooreExchange(a *arrow) exchange {
	refuseHTML(a.step())
	output, _ := a.to.output()
	return exchange{input: strings.TrimSpace(a.step().text()), output: output}
}

// An outputForm says how the label of a state gives an output.
type outputForm uint8

const (
	noOutput   outputForm = iota
	afterBar              // AALpy writes "s0|output", and reads "{s0|output}" too
	afterSlash            // LearnLib writes "s0 / output"
	inHTML                // an HTML label of several parts, which is not read
)

// output returns what the label of a state gives as its output, if the file is a Moore machine.
func (n *node) output() (output string, form outputForm) {
	// A label that only repeats the name of its state gives no output, whatever that name holds.
	if n.label.text() == n.id {
		return "", noOutput
	}
	if n.label.isHTML() {
		if hasSeveralParts(n.label) {
			return "", inHTML
		}
		return "", noOutput
	}
	label := strings.TrimSpace(n.label.codedText())
	if strings.HasPrefix(label, "{") && strings.HasSuffix(label, "}") {
		label = label[1 : len(label)-1]
	}
	// In "s0 / alert|close", the bar is part of the output.
	if before, after, found := strings.Cut(label, "|"); found && !hasSpacedSlash(before) {
		return shown(after), afterBar
	}
	if _, after, found := cutSlash(label + " "); found { // the blank of an empty output has been trimmed
		return shown(after), afterSlash
	}
	return "", noOutput
}

// add adds the transitions for one exchange along an arrow.
func (m *machineReader) add(a *arrow, e exchange) {
	if e.input == "" {
		syntax.Fail(a.at, "expected an input in the label of this arrow")
	}
	input := models.Action{Kind: models.Input, Name: e.input}
	output := models.Action{Kind: models.Output, Name: e.output}
	from, to := m.state(a.from), m.state(a.to)
	if e.output == "" {
		m.Add(models.Transition{From: from, To: to, Action: input, Position: a.at})
		return
	}
	key := stimulus{state: a.from, input: e.input}
	between, known := m.between[key]
	if !known {
		between = m.State(m.names.fresh(m.names.of(a.from) + " " + e.input))
		m.between[key] = between
		m.Add(models.Transition{From: from, To: between, Action: input, Position: a.at})
	}
	m.Add(models.Transition{From: between, To: to, Action: output, Position: a.at})
}
