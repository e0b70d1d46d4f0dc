package input

import (
	"context"
	"errors"

	"spinal/engine"
	"spinal/models"
)

// A Product is the value of a flag that names one product. The empty text names one too.
type Product struct {
	Text  string
	Given bool
}

func (p *Product) String() string { return p.Text }

// Type names the flag's value in the help.
func (p *Product) Type() string { return "product" }

// Set refuses a second value.
func (p *Product) Set(text string) error {
	if p.Given {
		return errors.New("it can be given only once here; separate features by commas")
	}
	*p = Product{Text: text, Given: true}
	return nil
}

// ReadProduct reads the value of --product as the product to start the program for. A harness sees every
// feature, so there the product is whole if a file turns some off, lest one of those be chosen to complete it.
func (t *Target) ReadProduct(ctx context.Context, r *Reader, text string, b *models.Behaviour) (models.Product, error) {
	c, err := r.Configuration(text, "--product", b.Features)
	if err != nil {
		return nil, err
	}
	if t.HasHarness() && len(c.Deselected) > 0 {
		return engine.WholeProduct(ctx, c, b)
	}
	scope, err := engine.ScopeOf(ctx, c, b)
	return scope.Product, err
}

// AllTested reads the values of a --tested that may be repeated, as products that behave as the values say in the
// specification and any implementation. What a file turns off is off, and a sample stands for all its rows.
func (r *Reader) AllTested(
	ctx context.Context, texts []string, spec *models.Behaviour, impl ...*models.Behaviour,
) ([]models.Product, error) {
	var products []models.Product
	for _, text := range texts {
		configurations, err := r.Configurations(text, "--tested", spec.Features)
		if err != nil {
			return nil, err
		}
		for _, c := range configurations {
			scope, err := engine.ScopeOf(ctx, c, spec, impl...)
			if len(configurations) > 1 && len(c.Deselected) == 0 { // the analysis would refuse it without its line
				_, err = engine.WholeProduct(ctx, c, spec)
			}
			if err != nil {
				return nil, err
			}
			products = append(products, scope.Product)
		}
	}
	return products, nil
}
