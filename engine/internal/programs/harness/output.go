package harness

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"spinal/models"
)

// An Output is the action for the lines that match a pattern as a whole.
type Output struct {
	Name     string
	Pattern  *regexp.Regexp
	Position models.Position
}

func (f *File) addOutput(o origin, name, pattern string) {
	f.Outputs = append(f.Outputs, Output{name, o.pattern(pattern, wholeText), o.position()})
}

// Ignores reports whether a line is no output.
func (f *File) Ignores(line string) bool {
	return slices.ContainsFunc(f.Ignore, func(pattern *regexp.Regexp) bool { return pattern.MatchString(line) })
}

// Matches reports whether the pattern of some output is for the line.
func (f *File) Matches(line string) bool {
	return slices.ContainsFunc(f.Outputs, func(o Output) bool { return o.Pattern.MatchString(line) })
}

// Knows reports whether some pattern is for the line.
func (f *File) Knows(line string) bool { return f.Ignores(line) || f.Matches(line) }

// OnlyAbout returns a harness with just the patterns for outputs that have a word in them, and those to ignore that
// start with it.
func (f *File) OnlyAbout(word string) *File {
	const frames = `^(?:\^|\(\?[-\w]*:|\()*` // such as ^(?:(?-s:
	atStart := regexp.MustCompile(frames + regexp.QuoteMeta(word))
	lacksWord := func(o Output) bool { return !strings.Contains(o.Pattern.String(), word) }
	startsOtherwise := func(pattern *regexp.Regexp) bool { return !atStart.MatchString(pattern.String()) }
	return &File{
		Outputs: slices.DeleteFunc(slices.Clone(f.Outputs), lacksWord),
		Ignore:  slices.DeleteFunc(slices.Clone(f.Ignore), startsOtherwise),
	}
}

// A group is the part of a line that a bracket of a pattern has matched.
type group struct {
	// name is that of the bracket, in braces.
	name Placeholder
	// start is negative if the bracket took no part in the match.
	start, end int
}

func (g group) of(line string) string {
	if g.start < 0 {
		return ""
	}
	return line[g.start:g.end]
}

// groupsIn returns the groups of a line, in the order in which they open, and whether it matches at all.
func (o *Output) groupsIn(line string) (groups []group, matches bool) {
	bounds := o.Pattern.FindStringSubmatchIndex(line)
	if bounds == nil {
		return nil, false
	}
	for i, name := range o.Pattern.SubexpNames()[1:] {
		groups = append(groups, group{name: placeholderFor(name), start: bounds[2*i+2], end: bounds[2*i+3]})
	}
	return groups, true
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
