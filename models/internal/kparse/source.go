package kparse

import (
	"path/filepath"
	"strconv"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models/internal/limit"
	"spinal/models/internal/text"
)

// Files are where the source statements of a tree lead.
type Files interface {
	// Roots returns the folders that a relative path may start from, in the order in which they are tried. They can be
	// fewer for a path whose file need not be there.
	Roots(mayLack bool) []string
	// Match returns, in order, the files that a path or a pattern names below a folder.
	Match(folder, pattern string) []string
	Load(path string) (*text.File, error)
}

// sources counts what has been sourced.
type sources struct{ files, bytes int }

// source reads the files of a statement. Kconfiglib's "r" makes the path relative to the current file, and its
// "o", once spelt "g", allows that there is none.
func (p *parser) source(keyword string) {
	variant := strings.TrimSuffix(keyword, "source")
	if variant != "" {
		p.needKconfiglib(strconv.Quote(keyword))
	} else if p.block.choice != nil {
		p.needClassic(p.line, `"source" inside a choice`)
	}
	pattern := p.sourcePath()
	isOptional := strings.ContainsAny(variant, "og")
	roots := p.Files.Roots(isOptional || isPattern(pattern))
	if strings.Contains(variant, "r") {
		roots = []string{filepath.Dir(p.file.Path)}
	}
	paths := p.find(roots, pattern)
	if len(paths) == 0 && !isOptional {
		fail(p.line, "cannot find the file %q%s", pattern, p.emptyVariables())
	}
	line := p.line
	for _, path := range paths {
		spelling := pattern
		if variant != "" || len(paths) > 1 {
			spelling = path
		}
		p.readFile(p.load(path, line), &kconfig.File{Path: path, SourcedBy: &line}, spelling, p.block)
	}
}

func (p *parser) sourcePath() string {
	switch t := p.peek(); t.kind {
	case word:
		p.needOld("a path that is not in quotes")
	case probe:
		fail(p.line, "the path %s needs a command to be run; --shell allows that", text.Excerpt(t.spelling))
	case end, sign:
		p.expected("a path in quotes")
	case expansion, quoted:
	}
	path := p.take().text
	p.expectEnd()
	path = expandBare(path, p.pathVariable)
	if isPattern(path) {
		p.needKconfiglib("a pattern after source")
	}
	return path
}

func isPattern(path string) bool { return strings.ContainsAny(path, "*?[") }

// pathVariable returns what "$NAME" stands for in a path: the value of that symbol, or else of that environment
// variable.
func (p *parser) pathVariable(name string) (string, bool) {
	value, _ := p.LookupEnv(name)
	if s := p.words[name]; s != nil && s.Kind == kconfig.Option {
		value = p.plainValue(s)
		if variable, isFromEnvironment := p.environment[s]; isFromEnvironment {
			name = variable
		}
	}
	if value == "" {
		p.noteEmpty(name)
	}
	return value, true
}

// plainValue returns the value of a symbol that follows from defaults without a condition.
func (p *parser) plainValue(s *kconfig.Symbol) string {
	name := s.Name
	for range limit.KconfigNesting {
		if s.Kind != kconfig.Option {
			return s.Name
		}
		first := firstDefault(s)
		if first == nil {
			return ""
		}
		s = first.Value.Symbol
		if first.If != kconfig.Always || first.Value.Op != kconfig.OpSymbol || s == nil {
			break
		}
	}
	fail(p.line, "the path needs the value of %s, which is not the same in every configuration", name)
	return ""
}

func firstDefault(s *kconfig.Symbol) *kconfig.Default {
	for _, each := range s.Defaults() {
		return each
	}
	return nil
}

// emptyVariables returns the end of a message about a statement in which some variables were empty.
func (p *parser) emptyVariables() string {
	switch len(p.empty) {
	case 0:
		return ""
	case 1:
		return "; the variable " + p.empty[0] + " is empty"
	}
	return "; the variables " + strings.Join(p.empty, ", ") + " are empty"
}

// find returns the files below the first root that has any.
func (p *parser) find(roots []string, pattern string) []string {
	if filepath.IsAbs(pattern) {
		return p.Files.Match("", pattern)
	}
	for _, root := range roots {
		if paths := p.Files.Match(root, pattern); len(paths) > 0 {
			return paths
		}
	}
	return nil
}

func (p *parser) load(path string, by kconfig.Line) *text.File {
	depth := 0
	for line := &by; line != nil; line = line.File.SourcedBy {
		if filepath.Clean(line.File.Path) == path {
			fail(by, "%s is being read already, so it would source itself without end%s", path, p.emptyVariables())
		}
		depth++
	}
	if depth > limit.SourceDepth {
		fail(by, "files source one another deeper than the limit of %d levels", limit.SourceDepth)
	}
	f, err := p.Files.Load(path)
	if err != nil {
		fail(by, "cannot read %v", err)
	}
	p.files++
	p.bytes += len(f.Text)
	if p.files > limit.Sourced || p.bytes > limit.Bytes {
		fail(by, "the tree sources more than the limit of %d files or %d MiB", limit.Sourced, limit.Bytes>>20)
	}
	return f
}
