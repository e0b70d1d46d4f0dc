package main

import (
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/save"
	"spinal/internal/lazy"
	"spinal/models"
	"spinal/models/format"
)

// A productOutput is where -o puts a list of products. Its path is empty if that is nowhere.
type productOutput struct {
	in   *input.Reader
	path string
	// replaceable is how many of the files that were read last are an earlier version of the output.
	replaceable int
	// values returns the numbers and strings for the n'th product of a Kconfig tree, counted from 0.
	values func(n int) map[string]string
}

// productFile matches the files of a folder of products, which another such folder may replace.
var productFile = lazy.Regexp(`^product-\d+\.(xml|config)$`)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

func (o productOutput) isMatrix() bool { return hasExtension(o.path, ".json") }
func (o productOutput) isFile() bool   { return o.isMatrix() || hasExtension(o.path, ".csv") }

// inputs returns the files that it must not replace.
func (o productOutput) inputs() []string {
	files := o.in.Files()
	return files[:len(files)-o.replaceable]
}

// check finds before the work starts what would keep its result from being written.
func (o productOutput) check() error {
	if o.path == "" {
		return nil
	}
	if o.isFile() {
		return save.Check(o.path, o.inputs())
	}
	info, err := os.Stat(o.path)
	if (err == nil && !info.IsDir()) || (err != nil && filepath.Ext(o.path) != "") {
		return fmt.Errorf("cannot write %s: expected a .csv or .json file, or a folder such as configs/", o.path)
	}
	return save.CheckFolder(o.path, productFile(), o.inputs())
}

// writtenProducts is what is known of a list once it has been written.
type writtenProducts struct {
	count int
	first [][]models.FeatureName
}

// write saves all the products or, if they end in an error, none. It keeps so many of the first.
func (o productOutput) write(m *models.FeatureModel, products report.Products, keep int) (writtenProducts, error) {
	var written writtenProducts
	var stopped error
	found := func(yield func([]models.FeatureName) bool) {
		for product, err := range products {
			stopped = err
			if err != nil || !yield(product) {
				return
			}
			written.count++
			if written.count <= keep {
				written.first = append(written.first, product)
			}
		}
	}
	err := o.store(m, found, func() error { return stopped })
	if stopped != nil {
		err = stopped
	}
	return written, err
}

// store saves the products, unless finish returns an error after the last of them.
func (o productOutput) store(
	m *models.FeatureModel, products iter.Seq[[]models.FeatureName], finish func() error,
) error {
	if o.isFile() {
		return save.Stream(o.path, o.inputs(), func(out io.Writer) error {
			if err := o.encode(out, m, products); err != nil {
				return err
			}
			return finish()
		})
	}
	return save.Folder(o.path, productFile(), o.inputs(), func(add func(string, []byte) error) error {
		n := 0
		for product := range products {
			data, err := configurationFile(m, models.Configuration{Selected: product, Values: o.values(n)})
			if err != nil {
				return err
			}
			n++
			if err := add(fmt.Sprintf("product-%d%s", n, configurationExtension(m)), data); err != nil {
				return err
			}
		}
		return finish()
	})
}

func (o productOutput) encode(out io.Writer, m *models.FeatureModel, products iter.Seq[[]models.FeatureName]) error {
	if o.isMatrix() {
		return writeMatrix(out, products)
	}
	return format.Writer{}.Products(out, m, products)
}
