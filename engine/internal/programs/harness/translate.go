package harness

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"spinal/internal/network"
	"spinal/models"
)

// SplitName returns the name of an action without its arguments, and those: "set(k,1)" is "set" with "k" and "1".
func SplitName(name string) (base string, arguments []string) {
	base, rest, opened := strings.Cut(name, "(")
	list, closed := strings.CutSuffix(rest, ")")
	if !opened || !closed {
		return name, nil
	}
	return base, strings.Split(list, ",")
}

// Names returns the name of each action of one kind that a model has, and also that without its arguments.
func Names(b *models.Behaviour, kind models.ActionKind) map[string]bool {
	names := map[string]bool{}
	add := func(action models.Action) {
		if action.Kind == kind {
			base, _ := SplitName(action.Name)
			names[action.Name] = true
			names[base] = true
		}
	}
	for _, t := range b.Transitions {
		add(t.Action)
	}
	for _, action := range b.Declared {
		add(action)
	}
	if n := network.Of(b); n != nil { // a transition has only the first action of its row
		for _, rule := range n.Rules {
			for _, action := range rule.Actions {
				add(action.Action)
			}
		}
	}
	return names
}

// argumentNumber returns the n of a placeholder {n}, or 0 if it is no such one.
func argumentNumber(p Placeholder) int {
	n, err := strconv.Atoi(strings.Trim(string(p), "{}"))
	if err != nil {
		return 0
	}
	return n
}

// Text returns what to send for an input. An entry for its whole name goes before one for the name
// without arguments. It is an error if the entry needs an argument that the input lacks.
func (f *File) Text(input models.Action) (text string, err error) {
	base, arguments := SplitName(input.Name)
	entry, mapped := f.Inputs[input.Name]
	if !mapped {
		entry, mapped = f.Inputs[base]
	}
	if !mapped {
		return input.Name, nil
	}
	text = substitute(entry.Text, func(p Placeholder) string {
		n := argumentNumber(p)
		if n > len(arguments) {
			err = entry.Position.Errorf("the input %s has no argument %s", input.Quoted(), p)
			return ""
		}
		return arguments[n-1]
	})
	return text, err
}

// Ignores reports whether a line is no output.
func (f *File) Ignores(line string) bool {
	return slices.ContainsFunc(f.Ignore, func(pattern *regexp.Regexp) bool { return pattern.MatchString(line) })
}

// Knows reports whether some pattern is for the line.
func (f *File) Knows(line string) bool {
	return f.Ignores(line) || slices.ContainsFunc(f.Outputs, func(o Output) bool { return o.Pattern.MatchString(line) })
}

// Action returns the output that a line stands for. It is an error if two patterns match.
func (f *File) Action(line string) (models.Action, error) {
	line = strings.ToValidUTF8(line, "\uFFFD")
	action := models.Action{Kind: models.Output, Name: line}
	var matched *Output
	for i, o := range f.Outputs {
		match := o.Pattern.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		if matched != nil {
			const message = "the program's line %.80q matches the patterns of both %s and %s"
			return action, o.Position.Errorf(message, line, matched.withLine(), models.Quote(o.Name))
		}
		matched = &f.Outputs[i]
		action.Name = o.Name
		if groups := match[1:]; len(groups) > 0 {
			action.Name += "(" + strings.Join(groups, ",") + ")"
		}
	}
	return action, nil
}

// withLine returns the name of an output, and its line if it comes from a file.
func (o *Output) withLine() string {
	if o.Position.Line == 0 {
		return models.Quote(o.Name)
	}
	return fmt.Sprintf("%s (line %d)", models.Quote(o.Name), o.Position.Line)
}

// CutPrompts returns a text without the prompts at its start, and how many those were.
func (f *File) CutPrompts(text string) (rest string, prompts int) {
	for f.Prompt != nil {
		prompt := f.Prompt.FindString(text)
		if prompt == "" {
			break
		}
		text = text[len(prompt):]
		prompts++
	}
	return text, prompts
}
