package kparse

import (
	"slices"
	"strconv"
	"strings"

	"spinal/models/internal/limit"
	"spinal/models/internal/text"
)

// Macros are those of kconfig-macro-language.rst in Linux's documentation. A command that is not run expands to a
// placeholder: its number between two NUL bytes, which no file or environment can hold. So it travels through variables
// and arguments like any text, and whatever token it ends up in is a probe.

const placeholderMark = "\x00"

func hasPlaceholder(s string) bool { return strings.Contains(s, placeholderMark) }

// macros is the state of the macro language.
type macros struct {
	variables map[string]*variable
	// outputs has what each command gave, or its placeholder. No command is run twice.
	outputs map[string]string
	// empty has the variables that expanded to nothing in the current statement.
	empty []string
	depth int // of calls
	spent int // bytes
}

type variable struct {
	value string
	// isSimple says that the value was expanded when it was assigned, and empty which variables were empty then.
	isSimple    bool
	empty       []string
	isExpanding bool
}

// assign carries out "=", ":=" or "+=".
func (p *parser) assign(name, operator, value string) {
	v := &variable{isSimple: operator == ":="}
	old := p.variables[name]
	isAppending := operator == "+=" && old != nil
	if isAppending {
		v.isSimple = old.isSimple
	}
	v.value = value
	if v.isSimple {
		v.value = p.expand(value, nil)
		v.empty = slices.Clone(p.empty)
	}
	if isAppending {
		v.value = old.value + " " + v.value
		p.spend(len(v.value))
	}
	p.variables[name] = v
}

// expand replaces each reference in s. The arguments are those of the function whose body s is.
func (p *parser) expand(s string, arguments []string) string {
	var out strings.Builder
	for {
		start := strings.Index(s, "$(")
		if start < 0 {
			return out.String() + s
		}
		out.WriteString(s[:start])
		value, size := p.reference(s[start:], arguments)
		out.WriteString(value)
		s = s[start+size:]
	}
}

// reference expands the "$(…)" that starts s, and also returns its size.
func (p *parser) reference(s string, arguments []string) (value string, size int) {
	parts, size := splitReference(s)
	if size == 0 {
		line, _, _ := strings.Cut(s, "\n")
		fail(p.line, `expected ")" on this line to close %s`, text.Excerpt(line))
	}
	p.depth++
	if p.depth > limit.MacroDepth {
		fail(p.line, "macros call one another deeper than the limit of %d levels", limit.MacroDepth)
	}
	for i, part := range parts {
		parts[i] = p.expand(part, arguments)
	}
	if n, err := strconv.Atoi(parts[0]); err == nil && len(parts) == 1 && 1 <= n && n <= len(arguments) {
		value = arguments[n-1]
	} else {
		value = p.call(parts[0], parts[1:])
	}
	p.depth--
	p.spend(size + len(value))
	return value, size
}

// splitReference returns the name and the arguments of the "$(…)" that starts s, and its size or else 0.
func splitReference(s string) (parts []string, size int) {
	start := len("$(")
	depth := 0
	for i := start; i < len(s) && s[i] != '\n'; i++ {
		switch {
		case s[i] == '(':
			depth++
		case s[i] == ')' && depth > 0:
			depth--
		case s[i] == ')':
			return append(parts, s[start:i]), i + 1
		case s[i] == ',' && depth == 0:
			parts = append(parts, s[start:i])
			start = i + 1
		}
	}
	return nil, 0
}

func (p *parser) spend(bytes int) {
	p.spent += bytes
	if p.spent > limit.MacroBytes {
		fail(p.line, "the macros expand more than the limit of %d MiB of text", limit.MacroBytes>>20)
	}
}

// call looks for the name among the variables, the built-in functions and the environment, in that order.
func (p *parser) call(name string, arguments []string) (value string) {
	if hasPlaceholder(name) {
		return p.placeholder(strings.Join(append([]string{"$", name}, arguments...), ","))
	}
	if v := p.variables[name]; v != nil {
		value = p.use(name, v, arguments)
	} else if want, isBuiltin := builtinArguments[name]; isBuiltin {
		if len(arguments) != want {
			fail(p.line, "$(%s) takes %d arguments, not %d; every comma separates two", name, want, len(arguments))
		}
		return p.builtin(name, arguments)
	} else if len(arguments) == 0 {
		value, _ = p.LookupEnv(name)
	}
	if value == "" {
		p.noteEmpty(name)
	}
	return value
}

func (p *parser) noteEmpty(names ...string) {
	const most = 10 // for one message
	for _, name := range names {
		if len(p.empty) < most && !slices.Contains(p.empty, name) {
			p.empty = append(p.empty, name)
		}
	}
}

func (p *parser) use(name string, v *variable, arguments []string) string {
	if v.isSimple {
		p.noteEmpty(v.empty...)
		return v.value
	}
	if v.isExpanding && len(arguments) == 0 {
		fail(p.line, "the variable %s refers to itself", text.Excerpt(name))
	}
	wasExpanding := v.isExpanding
	v.isExpanding = true
	p.spend(len(v.value))
	value := p.expand(v.value, arguments)
	v.isExpanding = wasExpanding
	return value
}

var builtinArguments = map[string]int{
	"shell": 1, "info": 1, "warning-if": 2, "error-if": 2, "filename": 0, "lineno": 0,
}

func (p *parser) builtin(name string, arguments []string) string {
	switch {
	case name == "shell":
		return p.shell(arguments[0])
	case name == "filename":
		return p.spelling
	case name == "lineno":
		return strconv.Itoa(p.lineNumber)
	case name == "warning-if" && arguments[0] == "y":
		p.warnf(p.line, "%s", withoutPlaceholders(arguments[1]))
	case name == "error-if" && arguments[0] == "y":
		fail(p.line, "%s", withoutPlaceholders(arguments[1]))
	}
	return ""
}

// shell returns the output of a command as one line, or a placeholder.
func (p *parser) shell(command string) string {
	if p.Shell == nil {
		return p.placeholder(command)
	}
	output, hasRun := p.outputs[command]
	if hasRun {
		return output
	}
	output, err := p.Shell(command)
	if err != nil {
		fail(p.line, "cannot run %s: %v", text.Excerpt(command), err)
	}
	output, _, _ = strings.Cut(output, placeholderMark)
	output = strings.ReplaceAll(strings.TrimRight(output, "\n"), "\n", " ")
	p.outputs[command] = output
	return output
}

func (p *parser) placeholder(command string) string {
	if p.outputs[command] == "" {
		p.outputs[command] = placeholderMark + strconv.Itoa(len(p.outputs)) + placeholderMark
	}
	return p.outputs[command]
}

// withoutPlaceholders is for text that is only shown.
func withoutPlaceholders(s string) string {
	parts := strings.Split(s, placeholderMark)
	for i := 1; i < len(parts); i += 2 {
		parts[i] = "$(shell,...)"
	}
	return strings.Join(parts, "")
}

// expandBare replaces each "$NAME", "${NAME}" and "$(NAME)" for which lookup has a value.
func expandBare(s string, lookup func(name string) (string, bool)) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, "$")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		name, size := leadingVariable(after)
		value, isKnown := "", false
		if name != "" {
			value, isKnown = lookup(name)
		}
		if !isKnown {
			value = "$" + after[:size]
		}
		out.WriteString(value)
		s = after[size:]
	}
}

// leadingVariable returns the name that follows a "$", and its size with any brackets around it.
func leadingVariable(s string) (name string, size int) {
	name = leadingName(strings.TrimLeft(s, "{("))
	if strings.HasPrefix(s, "{"+name+"}") || strings.HasPrefix(s, "("+name+")") {
		return name, len("{" + name + "}")
	}
	name = leadingName(s)
	return name, len(name)
}

// leadingName returns the letters, digits and underscores that start s.
func leadingName(s string) string {
	end := 0
	for end < len(s) && isNameByte(s[end]) {
		end++
	}
	return s[:end]
}
