// Package format reads and writes the files of a product line.
//
// Feature models come as UVL, FeatureIDE XML, SXFM, DIMACS, a Kconfig tree, a Cargo.toml or a CMakeCache.txt,
// and behaviour models as .iofts, DOT, VIBeS XML or Aldebaran .aut.
// A file is recognised by its content and its name, may be packed as
// .gz or .zip, and may be in UTF-8, UTF-16, UTF-32 or Windows-1252. Errors wrap a [*models.Error].
//
// A [Reader] reads models, and also products, samples and plans. A [Writer] writes them.
package format

import (
	"cmp"
	"io"
	"regexp"
	"slices"

	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/text"
)

// A Reader reads models. The zero value is ready to use.
type Reader struct {
	// Features is the path of the feature model for behaviour models that declare no features.
	Features string
	// Inputs gives directions to actions that have none: those that it matches as a whole are
	// inputs, and the others outputs.
	Inputs *regexp.Regexp
	// Warn, if set, is told of what is odd in a file but does not stop it being read.
	Warn func(*models.Error)
	// Stdin, if set, is read in place of the path "-", which can then be given once. Otherwise "-" is a file's name.
	Stdin io.Reader
	// Kconfig says how Kconfig trees are read.
	Kconfig KconfigOptions
	// Constants overrides the "const" statements of these names, in every model that has them.
	// See [Reader.CheckConstants].
	Constants map[string]int

	open          func(path string) (*text.File, error) // in place of text.Load, for tests
	files         []string
	declared      []string // the constants of the models so far
	stdinIsRead   bool
	featureModels map[string]*models.FeatureModel // by path; nil while it is being read
	specification *models.FeatureModel            // the features of the latest model that is no implementation
}

// Files returns the path of every file that has been read, imports included. Stdin is no file.
func (r *Reader) Files() []string { return slices.Clone(r.files) }

// Model reads a file of either kind. For a feature model, the behaviour is nil. For a behaviour
// model, the feature model is its [models.Behaviour.Products].
func (r *Reader) Model(path string) (*models.FeatureModel, *models.Behaviour, error) {
	return r.remember(r.model(path, r.Features))
}

// ModelFrom is like [Reader.Model] for a file whose content comes from src. The name stands for its path:
// errors give it, its extension helps to tell the format, and the files that the model names are
// relative to it.
func (r *Reader) ModelFrom(name string, src io.Reader) (*models.FeatureModel, *models.Behaviour, error) {
	f, err := text.ReadUnless(name, src, isReadAsBytes)
	if err != nil {
		return nil, nil, err
	}
	return r.remember(r.modelIn(f, r.Features))
}

// remember passes a result on, and keeps the features of a behaviour model for its implementations.
func (r *Reader) remember(
	m *models.FeatureModel, b *models.Behaviour, err error,
) (*models.FeatureModel, *models.Behaviour, error) {
	if b != nil {
		r.specification = b.Features
	}
	return m, b, err
}

// FeatureModel reads a feature model, or that of a behaviour model.
func (r *Reader) FeatureModel(path string) (*models.FeatureModel, error) {
	m, _, err := r.Model(path)
	return m, err
}

// Behaviour reads a behaviour model whose formulas name only its own features.
func (r *Reader) Behaviour(path string) (*models.Behaviour, error) {
	_, b, err := r.Model(path)
	if b != nil && b.Features.Projected() && r.Warn != nil {
		r.Warn(&models.Error{
			Position: models.Position{File: b.Features.Clauses.File},
			Message:  "the projection does not apply to behaviour, which is analysed and counted for whole products",
		})
	}
	return wantBehaviour(r.Name(path), b, err)
}

// Implementation reads a behaviour model whose formulas may name features that it does not declare,
// namely those of its specification. Read that first, with the same Reader: the behaviour model that
// was read last tells a feature from a misspelt variable, and from the "else" of a guard.
func (r *Reader) Implementation(path string) (*models.Behaviour, error) {
	f, err := r.load(path)
	if err != nil {
		return nil, err
	}
	_, b, err := r.parse(f, build.Options{IsImplementation: true, Specification: r.specification})
	if b != nil {
		err = interpretGuards(cmp.Or(r.specification, b.Features), b)
	}
	return wantBehaviour(f.Name, b, err)
}

func wantBehaviour(file string, b *models.Behaviour, err error) (*models.Behaviour, error) {
	if err == nil && b == nil {
		at := models.Position{File: file}
		err = at.Errorf("expected a behaviour model (.iofts, DOT, VIBeS XML or .aut), but this is a feature model")
	}
	return b, err
}

func (r *Reader) model(path, features string) (*models.FeatureModel, *models.Behaviour, error) {
	f, err := r.load(path)
	if err != nil {
		return nil, nil, cmp.Or(refuseFolder(path), err)
	}
	return r.modelIn(f, features)
}

// modelIn reads a model of either kind, and checks the names in a behaviour model. If features is not empty,
// it is the path of the feature model for that.
func (r *Reader) modelIn(f *text.File, features string) (*models.FeatureModel, *models.Behaviour, error) {
	m, b, err := r.parse(f, build.Options{FeatureFile: features})
	if err != nil {
		return nil, nil, err
	}
	if b == nil {
		if features != "" {
			f.Warnf(models.Position{File: f.Name},
				"this is a feature model, so a separate one (--features) does not apply to it")
			r.warn(f)
		}
		return m, nil, nil
	}
	if features != "" {
		if err := r.giveFeatures(b, features, models.Position{File: f.Name}); err != nil {
			return nil, nil, err
		}
	}
	if err := interpretGuards(b.Features, b); err != nil {
		return nil, nil, err
	}
	conditions := b.Conditions()
	for _, r := range b.Requirements {
		conditions = append(conditions, models.Constraint{Formula: r.Guard, Position: r.Position})
	}
	if err := b.Features.Check(conditions...); err != nil {
		return nil, nil, err
	}
	return b.Products(), b, nil
}

// giveFeatures reads the feature model at the path for a behaviour model that declares no features.
func (r *Reader) giveFeatures(b *models.Behaviour, path string, at models.Position) (err error) {
	if len(b.Features.Features) > 0 {
		return at.Errorf("this model declares its own features, so a separate feature model (--features) " +
			"does not apply to it")
	}
	if !r.isStdin(path) { // a model that is written cannot refer to that, and so gets a copy of the features
		b.FeatureFile = path
	}
	b.Features, err = r.featureFile(path)
	return err
}

// maxFeatureFiles ends a chain of featuremodel lines whose paths never repeat, as through links.
const maxFeatureFiles = 100

// featureFile reads the feature model of a behaviour model, once however often it is named.
func (r *Reader) featureFile(path string) (*models.FeatureModel, error) {
	m, seen := r.featureModels[path]
	if m != nil {
		return m, nil
	}
	if seen || len(r.featureModels) > maxFeatureFiles {
		return nil, models.Position{File: path}.Errorf("the featuremodel lines form a cycle")
	}
	if r.featureModels == nil {
		r.featureModels = map[string]*models.FeatureModel{}
	}
	r.featureModels[path] = nil
	m, _, err := r.model(path, "")
	if err != nil {
		delete(r.featureModels, path)
		return nil, err
	}
	r.featureModels[path] = m
	return m, nil
}

func (r *Reader) load(path string) (*text.File, error) { return r.loadUnless(path, isReadAsBytes) }

// isReadAsBytes reports whether a file is a model whose own tools know of no encoding.
func isReadAsBytes(f *text.File) bool { return isKconfigTree(f) || cmakecache.Starts(f.Text) }

// loadProducts is load for a file with products of m.
func (r *Reader) loadProducts(path string, m *models.FeatureModel) (*text.File, error) {
	return r.loadUnless(path, func(f *text.File) bool { return isDotConfig(f, m) || cmakecache.Starts(f.Text) })
}

// loadUnless takes keepsBytes as [text.LoadUnless] does.
func (r *Reader) loadUnless(path string, keepsBytes func(*text.File) bool) (f *text.File, err error) {
	if r.isStdin(path) {
		f, err = r.loadStdin(keepsBytes)
	} else {
		f, err = r.openFile(path, keepsBytes)
	}
	if err == nil {
		r.warn(f)
	}
	return f, err
}

func (r *Reader) openFile(path string, keepsBytes func(*text.File) bool) (*text.File, error) {
	r.files = append(r.files, path)
	if r.open != nil {
		return r.open(path)
	}
	return text.LoadUnless(path, keepsBytes)
}

// warn passes on the warnings that a file has gathered since the last call.
func (r *Reader) warn(f *text.File) {
	for _, w := range f.Warnings {
		if r.Warn != nil {
			r.Warn(w)
		}
	}
	f.Warnings = nil
}
