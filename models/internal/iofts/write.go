package iofts

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/internal/build"
)

// Write returns the model as the text of a file in the directory dir. Its actions must have directions.
func Write(b *models.Behaviour, dir string) []byte {
	out := header(b, dir)
	if n := network.Of(b); n != nil {
		lines := strings.Join(slices.Concat(n.Declarations, n.Body), "\n") + "\n"
		return bytes.TrimPrefix(append(out, lines...), []byte("\n"))
	}
	out = append(appendStates(out, b), '\n')
	for _, t := range b.Transitions {
		out = appendLine(out, b, t, t.Action.Quoted())
	}
	return appendRequirements(out, b)
}

// appendRequirements adds those of a flat model, each line once for all the values of its "for"s.
func appendRequirements(out []byte, b *models.Behaviour) []byte {
	if len(b.Requirements) > 0 {
		out = append(out, '\n')
	}
	for i, r := range b.Requirements {
		if i == 0 || r.Position != b.Requirements[i-1].Position {
			out = append(append(out, r.Source...), '\n')
		}
	}
	return out
}

// header returns the declarations that flat models and networks share.
func header(b *models.Behaviour, dir string) []byte {
	out := declare(nil, learnedWord, SpellLearning(b.Learned))
	h := build.HeaderOf(b, dir)
	if h.FeatureFile != "" {
		out = declare(out, "featuremodel", models.Quote(h.FeatureFile))
	}
	out = declare(out, "features", h.Features)
	for _, c := range h.Constraints {
		out = declare(out, "constraint", c.String())
	}
	out = declare(out, "inputs", h.Inputs)
	return declare(out, "outputs", h.Outputs)
}

func declare(out []byte, keyword, list string) []byte {
	if list == "" {
		return out
	}
	return fmt.Appendf(out, "%s %s\n", keyword, list)
}

// appendStates declares the initial state of a flat model, and those that no transition names.
func appendStates(out []byte, b *models.Behaviour) []byte {
	out = declare(out, "states", isolatedStates(b))
	return declare(out, "initial", models.Quote(b.States[b.Initial]))
}

// appendLine adds a transition, whose actions have been spelt.
func appendLine(out []byte, b *models.Behaviour, t models.Transition, actions string) []byte {
	out = fmt.Appendf(out, "%s -> %s : %s", models.Quote(b.States[t.From]), models.Quote(b.States[t.To]), actions)
	if t.Guard.Op != models.OpTrue {
		out = fmt.Appendf(out, " [%s]", t.Guard)
	}
	return append(out, '\n')
}

// isolatedStates lists the states that no other statement names.
func isolatedStates(b *models.Behaviour) string {
	named := make([]bool, len(b.States))
	named[b.Initial] = true
	for _, t := range b.Transitions {
		named[t.From] = true
		named[t.To] = true
	}
	var isolated []models.StateName
	for state, name := range b.States {
		if !named[state] {
			isolated = append(isolated, name)
		}
	}
	return build.List(isolated)
}
