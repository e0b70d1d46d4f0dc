package input

import (
	"context"

	"github.com/spf13/pflag"

	"spinal/engine"
	"spinal/models"
)

// A Scoped reads a model together with the scope that --where and --product give it.
type Scoped struct {
	*Reader
	where   []string
	product Product
	values  map[string]string
}

// NewScoped adds the flags of a Reader and those of a scope, and returns what they set.
func NewScoped(flags *pflag.FlagSet, warn func(*models.Error)) *Scoped {
	s := &Scoped{Reader: NewReader(flags, warn)}
	flags.StringArrayVar(&s.where, "where", nil, "only the products that satisfy `FORMULA`")
	flags.Var(&s.product, "product", "only this product: its features with commas between them, or @FILE")
	return s
}

// Narrows reports whether either flag of the scope was given.
func (s *Scoped) Narrows() bool { return len(s.where) > 0 || s.product.Given }

// TakeProduct returns the value of --product, which then no longer narrows the scope.
func (s *Scoped) TakeProduct() Product {
	product := s.product
	s.product = Product{}
	return product
}

// ScopeFlags returns the flags that another command needs to read the same model with the same scope.
func (s *Scoped) ScopeFlags() []string {
	flags := s.ReadingFlags()
	for _, where := range s.where {
		flags = append(flags, "--where", where)
	}
	if s.product.Given {
		flags = append(flags, "--product", s.product.Text)
	}
	return flags
}

// ScopedBehaviour reads a behaviour model, and the scope over it.
func (s *Scoped) ScopedBehaviour(ctx context.Context, path string) (*models.Behaviour, engine.Scope, error) {
	b, err := s.Behaviour(path)
	if err != nil {
		return nil, engine.Scope{}, err
	}
	scope, err := s.Scope(ctx, b)
	return b, scope, err
}

// Scope reads the scope over a specification and any implementation.
func (s *Scoped) Scope(ctx context.Context, spec *models.Behaviour, impl ...*models.Behaviour) (engine.Scope, error) {
	where, err := Formulas(s.where, "--where", spec.Features)
	if err != nil || !s.product.Given {
		return engine.Scope{Where: where}, err
	}
	c, err := s.Configuration(s.product.Text, "--product", spec.Features)
	if err != nil {
		return engine.Scope{}, err
	}
	scope, err := engine.ScopeOf(ctx, c, spec, impl...)
	scope.Where = append(where, scope.Where...)
	return scope, err
}

// ScopedFeatures reads a model of either kind, and returns its feature model and the scope as constraints.
// A scope without products is no error here.
func (s *Scoped) ScopedFeatures(ctx context.Context, path string) (*models.FeatureModel, []models.Constraint, error) {
	m, b, err := s.Model(path)
	if err != nil {
		return nil, nil, err
	}
	if b == nil {
		b = &models.Behaviour{Features: m} // without guards, the features that are not named stay free
	}
	where, err := s.constraints(ctx, b)
	return b.Products(), where, err
}

// constraints reads the scope over the features of b, of which a Kconfig tree may then have more.
func (s *Scoped) constraints(ctx context.Context, b *models.Behaviour) ([]models.Constraint, error) {
	where, err := Formulas(s.where, "--where", b.Features)
	if err != nil || !s.product.Given {
		return where, err
	}
	c, err := s.Configuration(s.product.Text, "--product", b.Features)
	if err != nil {
		return nil, err
	}
	s.values = c.Values
	exactly, err := engine.ConstraintOf(ctx, c, b)
	return append(where, exactly), err
}
