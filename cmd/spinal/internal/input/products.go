package input

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"spinal/engine"
	"spinal/models"
)

// A productList is the value of a --product that may be repeated. The first is also the product of the scope.
type productList struct {
	first *Product
	texts []string
}

func (l *productList) String() string { return strings.Join(l.texts, " ") }

// Type names the flag's value in the help.
func (l *productList) Type() string { return l.first.Type() }

// Set adds a product.
func (l *productList) Set(text string) error {
	l.texts = append(l.texts, text)
	if l.first.Given {
		return nil
	}
	return l.first.Set(text)
}

// Products is a scope whose --product may be repeated, as it may for a real program.
type Products struct {
	scope *Scoped
	list  *productList
	// Sample, unless it is empty, is the path of a list that stands in place of --product.
	Sample string
}

// RepeatProduct lets the --product of a scope be repeated.
func RepeatProduct(flags *pflag.FlagSet, scope *Scoped) *Products {
	p := &Products{scope: scope, list: &productList{first: &scope.product}}
	flag := flags.Lookup("product")
	flag.Value = p.list
	flag.Usage += "; may be repeated for a program"
	return p
}

// Several reports whether --product was given more than once.
func (p *Products) Several() bool { return len(p.list.texts) > 1 }

// Texts returns the values of --product as they were given.
func (p *Products) Texts() []string { return p.list.texts }

// Read returns the values of --where, and those of --product or else the rows of the sample that satisfy them.
func (p *Products) Read(
	ctx context.Context, target *Target, b *models.Behaviour,
) ([]models.Constraint, []models.Product, error) {
	where, err := Formulas(p.scope.where, "--where", b.Features)
	if err != nil {
		return nil, nil, err
	}
	if p.Sample != "" {
		products, err := p.readSample(ctx, b, where)
		return where, products, err
	}
	var products []models.Product
	for _, text := range p.list.texts {
		product, err := target.ReadProduct(ctx, p.scope.Reader, text, b)
		if err != nil {
			return nil, nil, err
		}
		products = append(products, product)
	}
	return where, products, nil
}

func (p *Products) readSample(
	ctx context.Context, b *models.Behaviour, where []models.Constraint,
) (products []models.Product, _ error) {
	configurations, err := p.scope.Products(p.Sample, b.Features)
	if err != nil {
		return nil, err
	}
	inScope, err := engine.WholeProducts(ctx, configurations, b, where...)
	if err != nil {
		return nil, err
	}
	if len(inScope) == 0 {
		return nil, models.Position{File: p.scope.Name(p.Sample)}.Errorf("none of these products satisfies --where")
	}
	for _, listed := range inScope {
		products = append(products, listed.Product)
	}
	return products, nil
}
