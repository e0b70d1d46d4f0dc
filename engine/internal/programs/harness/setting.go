package harness

import (
	"fmt"
	"net"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"spinal/engine/internal/halt"
	"spinal/internal/suggest"
	"spinal/models"
)

// A setting is checked in the same way whether a file gives it or a Go program. All here abandons the work at
// a mistake.

// An origin says where a setting was given.
type origin struct {
	key toml.Key
	// position is that of the key in a file, or zero.
	position func() models.Position
}

func (o origin) fail(format string, args ...any) { halt.Check(o.position().Errorf(format, args...)) }

// didYouMean returns the end of a message that suggests one of the known names, or nothing if none is near.
func didYouMean[Name ~string](name Name, known []Name) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return "; did you mean " + string(nearest) + "?"
	}
	return ""
}

// The frames that anchor a pattern.
const (
	wholeText   = `^(?:%s)$`
	startOfText = `^(?:%s)`
)

// pattern compiles one of the origin's patterns in a frame.
func (o origin) pattern(text, frame string) *regexp.Regexp {
	// It is parsed alone, so that it cannot close the frame's bracket, nor quote it with \Q.
	parsed, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		o.fail("%s: %v", o.key, err)
	}
	compiled, err := regexp.Compile(fmt.Sprintf(frame, parsed))
	if err != nil {
		o.fail("%s: %v", o.key, err)
	}
	return compiled
}

func checkHasProgram(o origin, command []string) {
	if len(command) == 0 || command[0] == "" {
		o.fail("%s: expected a program, and then its arguments", o.key)
	}
}

func checkedCommand(o origin, command []string) []string {
	checkHasProgram(o, command)
	for _, element := range command {
		if element != string(ArgumentList) {
			checkPlaceholders(o, element)
		}
	}
	return command
}

func checkedAddress(o origin, address string) string {
	if _, _, err := net.SplitHostPort(address); err != nil {
		o.fail(`connect: expected HOST:PORT, such as "127.0.0.1:{port}"`)
	}
	checkPlaceholders(o, address)
	return address
}

// checkPlaceholders is for a text that has those of a site, and no others.
func checkPlaceholders(o origin, text string) {
	for _, p := range placeholders(text) {
		checkPlaceholder(o, p, sitePlaceholders, listed(sitePlaceholders))
	}
}

// checkPlaceholder fails unless p is a known one. Its message describes those as expected.
func checkPlaceholder(o origin, p Placeholder, known []Placeholder, expected string) {
	if p == ArgumentList {
		o.fail("%s: %s can only be a whole element of a command, or stand in a file", o.key, p)
	}
	if slices.Contains(known, p) {
		return
	}
	advice := fmt.Sprintf("write {%s} for the text itself", p)
	if nearest := suggest.Nearest(p, known); nearest != "" && suggest.IsTypo(p, nearest) {
		advice = fmt.Sprintf("did you mean %s?", nearest)
	}
	o.fail("unknown placeholder %s: expected %s; %s", p, expected, advice)
}

// listed returns at least two names as in "a, b or c".
func listed[Name ~string](names []Name) string {
	var text strings.Builder
	for i, name := range names {
		switch i {
		case 0:
		case len(names) - 1:
			text.WriteString(" or ")
		default:
			text.WriteString(", ")
		}
		text.WriteString(string(name))
	}
	return text.String()
}

func (f *File) setPrompt(o origin, pattern string) {
	f.Prompt = o.pattern(pattern, startOfText)
	f.Prompt.Longest()
	if f.Prompt.MatchString("") {
		o.fail("prompt: the pattern matches the empty text")
	}
}

func (f *File) setIgnore(o origin, patterns []string) {
	for _, pattern := range patterns {
		f.Ignore = append(f.Ignore, o.pattern(pattern, wholeText))
	}
}

// addArguments adds an entry whose formula is over the features of m, or over any if that is nil.
func (f *File) addArguments(o origin, m *models.FeatureModel, arguments Arguments) {
	for leaf := range arguments.When.Leaves() {
		if m != nil {
			halt.Must(m.Resolve(leaf.Feature, o.position()))
		}
	}
	for _, element := range arguments.List {
		checkPlaceholders(o, element)
	}
	f.Arguments = append(f.Arguments, arguments)
}
