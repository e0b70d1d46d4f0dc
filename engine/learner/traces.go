package learner

import (
	"errors"
	"slices"
	"strings"

	"spinal/engine/internal/halt"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/format"
)

// A Trace is one that is worth trying, such as that of an old failure. Only its inputs count.
type Trace struct {
	Actions models.Trace
	// Position is where it was read, if it was.
	Position models.Position
}

// ReadTraces reads a file with one trace to a line, as in `?login !ok ?read`. A line that starts with # is
// a comment.
func ReadTraces(files *format.Reader, path string) ([]Trace, error) {
	text, err := files.Text(path)
	if err != nil {
		return nil, err
	}
	var traces []Trace
	at := models.Position{File: files.Name(path)}
	for line := range strings.SplitSeq(text, "\n") {
		at.Line++
		if line := strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		actions, err := format.ParseTrace(line, at.File)
		if mistake, hasPlace := errors.AsType[*models.Error](err); hasPlace {
			mistake.Position.Line = at.Line
		}
		if err != nil {
			return nil, err
		}
		traces = append(traces, Trace{Actions: actions, Position: at})
	}
	return traces, nil
}

// knownTraces returns those of the options. It abandons the work if one has an input that no product could be sent.
func (l *lineLearner) knownTraces() (traces []models.Trace) {
	var names []string
	for _, action := range l.system.Actions {
		if action.Kind == models.Input {
			names = append(names, action.Name)
		}
	}
	for _, trace := range l.options.Traces {
		for _, action := range trace.Actions {
			if action.Kind != models.Input || slices.Contains(names, action.Name) {
				continue
			}
			hint := ""
			if nearest := suggest.Nearest(action.Name, names); nearest != "" {
				hint = "; did you mean " + models.Action{Kind: models.Input, Name: nearest}.Typed() + "?"
			}
			halt.Check(trace.Position.Errorf("there is no input %s%s", action.Typed(), hint))
		}
		traces = append(traces, trace.Actions)
	}
	return traces
}
