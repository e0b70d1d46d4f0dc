package kparse

import (
	"errors"
	"fmt"

	"spinal/internal/kconfig"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// Options are the world outside a tree.
type Options struct {
	// Dialect is nil if the tree is to show it.
	Dialect *kconfig.Dialect
	// LookupEnv is as os.LookupEnv.
	LookupEnv func(name string) (string, bool)
	// Shell returns the standard output of a command. If it is nil, each command is a probe.
	Shell func(command string) (string, error)
	Files Files
}

// A style says what "$" means in a tree. Only some statement shows that, so the reading may have to start again.
type style struct {
	// lacksMacros is for a tree with "option env", in which "$(X)" is text.
	lacksMacros bool
	// isKconfiglib is for a tree with a statement that only Kconfiglib reads. There "$X" in a string is an environment
	// variable, if that is set.
	isKconfiglib bool
}

var errStyle = errors.New("the tree has another style")

// Read reads the tree whose top file is f, and adds its warnings to those of f.
func Read(f *text.File, options Options) (*kconfig.Tree, error) {
	var assumed style
	outputs := map[string]string{}
	for {
		p := newParser(options, assumed, outputs)
		err := p.readTree(f)
		if !errors.Is(err, errStyle) {
			f.Warnings = append(f.Warnings, p.warnings...)
			return p.tree, err
		}
		assumed = p.style
	}
}

func (p *parser) readTree(f *text.File) (err error) {
	defer syntax.Catch(&err)
	p.tree.Top = f.Name
	top := &block{}
	p.readFile(f, &kconfig.File{Path: f.Name}, f.Name, top)
	p.tree.Menu = top.children
	p.link()
	return nil
}

// adopt starts the reading again if a statement shows a style that was not assumed.
func (p *parser) adopt(flag *bool) {
	if !*flag {
		*flag = true
		syntax.Check(errStyle)
	}
}

// needClassic notes that a line has something which only the classic dialect reads.
func (p *parser) needClassic(line kconfig.Line, what string) {
	if p.Dialect != nil && *p.Dialect == kconfig.Current {
		fail(line, "%s is not part of the current dialect of Kconfig; the classic one reads it", what)
	}
	if p.tree.ClassicBy == nil {
		p.tree.ClassicBy = &line
		p.tree.ClassicFor = what
	}
}

// needOld is like needClassic for what no configurator has read since recursive dependencies became errors.
func (p *parser) needOld(what string) {
	p.needClassic(p.line, what)
	p.isOld = true
}

func fail(line kconfig.Line, format string, args ...any) { syntax.Check(line.Errorf(format, args...)) }

// warnf keeps a screenful of warnings.
func (p *parser) warnf(line kconfig.Line, format string, args ...any) {
	const most = 20
	if len(p.warnings) > most {
		return
	}
	message := fmt.Sprintf(format, args...)
	if len(p.warnings) == most {
		message = "further warnings are left out"
	}
	p.warnings = append(p.warnings, &models.Error{Position: line.Position(), Message: message})
}
