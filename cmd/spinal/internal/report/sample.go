package report

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/models"
)

// Products yields lists of selected features as they are found, and last any error that stopped that.
type Products = iter.Seq2[[]models.FeatureName, error]

// A SampleMethod is a way to choose products.
type SampleMethod int

// The methods.
const (
	Covering SampleMethod = iota
	Uniform
	EveryProduct
)

// Sample is a list of chosen products.
type Sample struct {
	informative
	Method SampleMethod
	Path   string
	Model  *models.FeatureModel
	// Kconfig tells which products have an unmet dependency. It is nil for other kinds of model.
	Kconfig *engine.FeatureModel
	// Flags ask for the same kind of sample again, with the files of Keep or that of Since.
	Flags []string
	Keep  []string
	Since string
	// Products is gone through once.
	Products Products
	// Output is where the products have been written, if anywhere.
	Output string

	covering *engine.Sample
	stopped  error // why it is not complete
	size     int   // at least the number of Products, which once they are saved may be only the first
	// withUnmet counts the products that have one. It is nil until [Sample.Tallied] is called.
	withUnmet *int
}

const (
	// listedProducts and listedWidth keep the text on one screen.
	listedProducts = 12
	listedWidth    = 80
	// flushInterval is how long a product that has been found may wait in the output's buffer.
	flushInterval = 100 * time.Millisecond
)

// Cover makes r the report of a sample of interactions, which is complete unless an error stopped it.
func (r *Sample) Cover(s *engine.Sample, stopped error) {
	r.covering = s
	r.stopped = stopped
	r.size = s.Size
	r.Products = withoutError(s.Products())
}

// Needs returns how many of the products the report shows after they have been saved.
func (Sample) Needs(json bool) int {
	if json {
		return math.MaxInt
	}
	return listedProducts
}

// Saved says that so many products have been written to path, and gives those that the report needs.
func (r *Sample) Saved(path string, first [][]models.FeatureName, size int) {
	r.Output = path
	r.size = size
	r.Products = withoutError(slices.Values(first))
}

// Tallied returns the products. The first time, and for a Kconfig tree, going through them counts those with an unmet
// dependency.
func (r *Sample) Tallied() Products {
	products := r.Products
	if r.withUnmet != nil || r.Kconfig == nil {
		return products
	}
	r.withUnmet = new(int)
	return func(yield func([]models.FeatureName, error) bool) {
		for product, err := range products {
			if err == nil && len(r.Kconfig.UnmetIn(product)) > 0 {
				*r.withUnmet++
			}
			if !yield(product, err) {
				return
			}
		}
	}
}

func withoutError(products iter.Seq[[]models.FeatureName]) Products {
	return func(yield func([]models.FeatureName, error) bool) {
		for product := range products {
			if !yield(product, nil) {
				return
			}
		}
	}
}

// stream shows each product as it is found, until there is an error in finding or in writing one.
func (r Sample) stream(p *page, show func([]models.FeatureName)) {
	var flushed time.Time
	for product, err := range r.Products {
		if err != nil {
			p.err = err
			return
		}
		show(product)
		if time.Since(flushed) < flushInterval {
			continue
		}
		if p.Out.Flush() != nil {
			return // the output keeps the error
		}
		flushed = time.Now()
	}
}

func (r Sample) writeText(_ context.Context, p *page) {
	if r.Method == EveryProduct && r.Output == "" {
		r.stream(p, func(product []models.FeatureName) { p.printf("%s\n", models.Product(product)) })
		return
	}
	var listed [][]models.FeatureName
	size := 0
	for product, err := range r.Tallied() {
		if err != nil {
			p.err = err
			return
		}
		size++
		if size <= listedProducts {
			listed = append(listed, product)
		} else if r.size > 0 && r.withUnmet == nil {
			break
		}
	}
	size = max(size, r.size)
	p.printf("%s: %s", words.Printable(r.Path), words.Count(size, "product"))
	switch r.Method {
	case Covering:
		r.printCoverage(p)
	case Uniform:
		p.printf(", drawn with equal chances\n")
	case EveryProduct:
		p.printf(" in all\n")
	}
	r.printShown(p)
	if r.withUnmet != nil && size > 0 {
		p.printf("  with an unmet dependency: %s of them\n", words.Int(*r.withUnmet))
	}
	if size > 0 {
		r.printProducts(p, listed, size)
		r.printNext(p)
	}
}

// printCoverage ends the headline, and says what is known of the size.
func (r Sample) printCoverage(p *page) {
	s := r.covering
	what := "interactions of " + words.Count(s.Wise, "feature")
	if s.Complete {
		p.printf(" with all %s %s\n", words.Number(s.Covered), what)
	} else {
		p.printf(" with %s of at most %s %s (%s or more)\n",
			words.Number(s.Covered), words.Number(s.AtMost), what, shareOf(s.Covered, s.AtMost))
	}
	such := "sample"
	if revision := revisionOf(s); revision != nil {
		such = "sample with the kept and mended ones"
		r.printRevision(p, revision)
	} else if s.Kept > 0 {
		such = "sample with the kept ones"
		p.printf("  kept: the first %s, with %s interactions (%s); added: %s\n", words.Int(s.Kept),
			words.Number(s.CoveredByKept), shareOf(s.CoveredByKept, s.AtMost), words.Int(s.Size-s.Kept))
	}
	switch {
	case !s.Complete:
		p.printf("  the sample is not complete\n")
	case s.Optimal():
		p.printf("  optimal: no %s is smaller\n", such)
	default:
		p.printf("  lower bound: no %s has fewer than %s\n", such, words.Int(s.LowerBound))
	}
}

// printShown says which features the sample is about, where that may come as a surprise.
func (r Sample) printShown(p *page) {
	if r.Model.Projected() {
		p.printf("  chosen for and listed by %s of %s; --json and -o give whole products\n",
			words.Int(len(r.Model.Shown())), words.Count(len(r.Model.Features), "feature"))
	}
	if n := MarkedVariables(r.Model); n > 0 {
		p.printf("  that includes %s marked $, which --concrete leaves out\n", words.Count(n, "variable"))
	}
}

// shareOf rounds down, so that only the whole is 100%.
func shareOf(part, whole *big.Int) string {
	const tenthsOfPercent = 1000
	tenths := big.NewInt(tenthsOfPercent)
	if whole.Sign() > 0 {
		tenths.Quo(tenths.Mul(tenths, part), whole)
	}
	return fmt.Sprintf("%d.%d%%", tenths.Int64()/10, tenths.Int64()%10)
}

// printProducts lists the first of so many products by the shown features in which they differ.
func (r Sample) printProducts(p *page, listed [][]models.FeatureName, size int) {
	having := map[models.FeatureName]int{}
	for _, name := range slices.Concat(listed...) {
		having[name]++
	}
	var common []models.FeatureName
	varying := map[models.FeatureName]bool{}
	for _, id := range r.Model.Shown() {
		name := r.Model.Features[id].Name
		if having[name] == len(listed) && len(listed) > 1 {
			common = append(common, name)
		} else {
			varying[name] = true
		}
	}
	p.printf("\n")
	if len(common) > 0 {
		p.printf("  each  %s\n", words.List(words.Names(common), ",", listedWidth))
	}
	for n, product := range listed {
		own := slices.DeleteFunc(product, func(name models.FeatureName) bool { return !varying[name] })
		line := "-"
		if len(own) > 0 {
			line = words.List(words.Names(own), ",", listedWidth)
		}
		p.printf("  %4d  %s\n", n+1, line)
	}
	if size > len(listed) {
		p.printf("  and %s more\n", words.Int(size-len(listed)))
	}
}

func (r Sample) printNext(p *page) {
	p.printf("\n")
	switch {
	case r.Output == "" && r.Since != "":
		p.printf("To save them:  %s\n", r.revisingCommand(r.Since))
	case r.Output == "":
		p.printf("To save them:  %s\n", r.savingCommand(r.Keep))
	case strings.EqualFold(filepath.Ext(r.Output), ".json"):
		p.printf("In each job of the matrix:  %s --product \"$PRODUCT\" -- COMMAND\n",
			words.Command("spinal", "blame", r.Path))
	case r.stopped != nil && r.Since != "":
		p.printf("To go on from them, with higher limits:  %s\n", r.revisingCommand(r.Output))
	case r.stopped != nil:
		// The output starts with the products that were kept, so it takes the place of their files.
		p.printf("To go on from them, with higher limits:  %s\n", r.savingCommand([]string{r.Output}))
	case r.Model.Kconfig != nil && !strings.EqualFold(filepath.Ext(r.Output), ".csv"):
		first := filepath.Join(r.Output, "product-1.config")
		p.printf("To build one:  %s && make\n", words.Command("cp", first, ".config"))
	default:
		p.printf("To test them:  %s\n",
			words.Command("spinal", "run", "MODEL", "--harness", "HARNESS", "--products", r.Output))
		p.printf("To name one:   %s\n", words.Command("--product", "@"+r.Output+":1"))
	}
}

// savingCommand asks for a sample that keeps the products of some files, and saves it to none of those.
func (r Sample) savingCommand(keep []string) string {
	command := slices.Concat([]string{"spinal", "sample", r.Path}, r.Flags)
	taken := map[string]bool{}
	for _, path := range slices.Concat(r.Keep, keep) {
		taken[filepath.Base(path)] = true
	}
	for _, path := range keep {
		command = append(command, "--keep", path)
	}
	output := "sample.csv"
	for n := 2; taken[output]; n++ {
		output = fmt.Sprintf("sample-%d.csv", n)
	}
	return words.Command(append(command, "-o", output)...)
}
