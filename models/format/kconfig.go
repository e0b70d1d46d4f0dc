package format

// This file reads Kconfig trees, and reads and writes their configurations.

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/dotconfig"
	"spinal/models/internal/kparse"
	"spinal/models/internal/syntax"
	"spinal/models/internal/table"
	"spinal/models/internal/text"
)

// A Dialect says which configurator gives a Kconfig tree its meaning.
type Dialect uint8

// The dialects.
const (
	// DialectOfTree is [DialectCurrent], unless the tree has something that only older configurators or Kconfiglib
	// read.
	DialectOfTree Dialect = iota
	// DialectCurrent is that of Linux 6.12, with what was added later.
	DialectCurrent
	// DialectClassic is that of Linux 6.1 and before, whose choices can be optional or tristate.
	DialectClassic
)

// KconfigOptions say how a Kconfig tree is read. The zero value runs no command.
type KconfigOptions struct {
	Dialect Dialect
	// LookupEnv, if set, is used in place of [os.LookupEnv]: for macros, "option env", srctree and CONFIG_.
	LookupEnv func(name string) (string, bool)
	// Shell, if set, runs the command of each different "$(shell,…)", and returns its standard output whatever its exit
	// status. Otherwise each is a probe: an abstract feature that nothing constrains.
	Shell func(command string) (string, error)
}

func (r *Reader) parseKconfig(f *text.File) (*models.FeatureModel, error) {
	options := kparse.Options{LookupEnv: r.Kconfig.LookupEnv, Shell: r.Kconfig.Shell}
	if options.LookupEnv == nil {
		options.LookupEnv = os.LookupEnv
	}
	switch r.Kconfig.Dialect {
	case DialectCurrent:
		options.Dialect = new(kconfig.Current)
	case DialectClassic:
		options.Dialect = new(kconfig.Classic)
	case DialectOfTree:
	}
	srctree, _ := options.LookupEnv("srctree")
	load := func(path string) (*text.File, error) { return r.openFile(path, func(*text.File) bool { return true }) }
	options.Files = kparse.Disk(f.Name, srctree, load)
	tree, err := kparse.Read(f, options)
	if err != nil {
		return nil, err
	}
	m, err := translate.FeatureModel(tree)
	if err == nil {
		warnOfProbes(f, m.Kconfig.Probes())
	}
	return m, err
}

func isKconfigTree(f *text.File) bool { return kparse.Starts(f.Text) && detect(f) == kconfigTree }

func warnOfProbes(f *text.File, probes []string) {
	if len(probes) == 0 {
		return
	}
	what := "1 probe was"
	if len(probes) > 1 {
		what = fmt.Sprintf("%d probes were", len(probes))
	}
	f.Warnf(models.Position{File: f.Name}, "%s not run (--shell runs them), so dead and core symbols hold for any "+
		"toolchain, but unmet dependencies and written configurations only for some", what)
}

// isDotConfig reports whether a file is to be read as the configurator of m reads it. One with nothing but comments is
// an empty defconfig. Lines such as "X=m" that are just the names of features do not show a .config, unless that has no
// prefix and there is no other line.
func isDotConfig(f *text.File, m *models.FeatureModel) bool {
	k := translate.Of(m)
	if k == nil || ByName(f.Inner) == XML || isNamedCSVConf(f) {
		return false
	}
	census := dotconfig.Survey(f, k.Tree)
	couldBeList := census.Others > 0 || census.Settings == census.Unprefixed && k.Tree.Prefix != ""
	isList := couldBeList && hasOnlyNames(f, m)
	return census.Resembles() && (census.Settings == 0 || !isList)
}

func hasOnlyNames(f *text.File, m *models.FeatureModel) bool {
	for _, line := range filledLines(f) {
		if _, isName := m.Lookup(models.FeatureName(strings.TrimSpace(line))); !isName && !isComment(line) {
			return false
		}
	}
	return true
}

// setsSymbolOf reports whether a file is a .config with a line for some symbol of the Kconfig model.
func setsSymbolOf(f *text.File, m *models.FeatureModel) bool {
	census := dotconfig.Survey(f, translate.Of(m).Tree)
	return census.Resembles() && census.Known > 0
}

// readDotConfig returns the product that a file becomes. It may fail.
func readDotConfig(f *text.File, m *models.FeatureModel) models.Configuration {
	k := translate.Of(m)
	at := models.Position{File: f.Name}
	c, err := translate.Stable(dotconfig.Read(f, k.Tree), at)
	syntax.Check(err)
	return k.Product(c, at)
}

var errNoKconfig = errors.New("only a model that was read from a Kconfig tree has a .config")

// Settle reads a .config or a defconfig for a Kconfig model, and returns its settings, with the product that "make
// olddefconfig" makes of them. What the file does not mention takes its default, and with an empty path everything
// does. Any other file is read as by [Reader.Configuration], and has no settings.
func (r *Reader) Settle(path string, m *models.FeatureModel) (_ models.Configuration, err error) {
	k := translate.Of(m)
	if k == nil {
		return models.Configuration{}, errNoKconfig
	}
	f := &text.File{}
	if path != "" {
		f, err = r.loadProducts(path, m)
	}
	if err != nil {
		return r.Configuration("@"+path, path, m) // which also takes "PATH:N"
	}
	at := models.Position{File: f.Name}
	isOfOtherKind := table.HasExtension(f) || isXML(f) || isNamedCSVConf(f)
	if isOfOtherKind || !isDotConfig(f, m) && !hasSetting(f, m) {
		c, err := r.otherConfiguration(path, f, m)
		if err == nil || isOfOtherKind {
			return c, err
		}
		if dotconfig.Survey(f, k.Tree).Known == 0 {
			return c, at.Errorf(`expected a .config or a defconfig, with lines "%sNAME=value"`, k.Tree.Prefix)
		}
	}
	defer r.warn(f)
	return k.Settled(dotconfig.Read(f, k.Tree), at), nil
}

// hasSetting reports whether a line shows that a file is a .config, however many stray lines it has. In a list of
// features, "X=m" or "X=m,True" only looks like one.
func hasSetting(f *text.File, m *models.FeatureModel) bool {
	census := dotconfig.Survey(f, translate.Of(m).Tree)
	return census.Known > 0 && census.Settings > census.Unprefixed &&
		!hasOnlyNames(f, m) && !isCSVConf(f, build.NewConfiguration(m, models.Position{File: f.Name}))
}

func (r *Reader) otherConfiguration(
	path string, f *text.File, m *models.FeatureModel,
) (_ models.Configuration, err error) {
	defer syntax.Catch(&err)
	return r.configurationOf(path, f, m), nil
}

// DotConfig returns the .config of a product of a Kconfig model, which the configurator leaves unchanged. The features
// that c does not select are off, and it is an error if that is no product. Each number and string has its value in c,
// or else its default, as far as the features and its range allow. Every visible number gets a value.
//
// But if c has Settings, only those count, and the result is just what "make olddefconfig" writes for them.
func (w Writer) DotConfig(m *models.FeatureModel, c models.Configuration) ([]byte, error) {
	k := translate.Of(m)
	if k == nil {
		return nil, errNoKconfig
	}
	settle := k.Configuration
	if c.Settings != nil {
		settle = k.Settle
	}
	settled, err := settle(m, c)
	if err != nil {
		return nil, err
	}
	return dotconfig.Write(settled), nil
}
