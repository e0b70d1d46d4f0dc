package harness

import (
	"slices"
	"strings"

	"spinal/internal/lazy"
)

// word is the form of a name that is remembered. One that starts with a digit would look like an argument.
var word = lazy.Regexp(`^[A-Za-z_]\w*$`)

func (f *File) setRemember(o origin, names []string) {
	for _, name := range names {
		p := placeholderFor(name)
		switch {
		case !word().MatchString(name):
			o.fail(`remember: expected the names of groups, such as "token" for (?P<token>\w+), and not %q`, name)
		case p == ArgumentList, slices.Contains(sitePlaceholders, p):
			o.fail("remember: %s has a meaning already; give the group another name", p)
		}
		f.Remember = append(f.Remember, p)
	}
}

// groupNames lists those of the patterns of the outputs.
func (f *File) groupNames() (names []string) {
	for _, output := range f.Outputs {
		names = append(names, output.Pattern.SubexpNames()...)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// checkRemember fails unless each name that is remembered is that of a group.
func (f *File) checkRemember(o origin) {
	groups := f.groupNames()
	for _, p := range f.Remember {
		if !slices.Contains(groups, p.name()) {
			o.fail("remember: no pattern of [outputs] has a group (?P<%s>...)%s", p.name(), didYouMean(p.name(), groups))
		}
	}
}

// HasSecrets reports whether anything is remembered.
func (f *File) HasSecrets() bool { return len(f.Remember) > 0 }

func (f *File) remembers(g group) bool { return slices.Contains(f.Remember, g.name) }

// withoutRemembered returns a line with the name of each group that is remembered in place of its text.
func (f *File) withoutRemembered(line string) string {
	for _, output := range f.Outputs {
		groups, _ := output.groupsIn(line)
		var hidden strings.Builder
		copied := 0
		for _, g := range groups {
			if f.remembers(g) && g.start >= copied && g.end > g.start {
				hidden.WriteString(line[copied:g.start])
				hidden.WriteString(string(g.name))
				copied = g.end
			}
		}
		if copied > 0 {
			return hidden.String() + line[copied:]
		}
	}
	return line
}
