package format

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"spinal/internal/lazy"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/cmakecache"
	"spinal/models/internal/syntax"
	"spinal/models/internal/table"
	"spinal/models/internal/text"
)

// Products reads a list of products of m, of which there must be one at least. The path is that of a table,
// of a folder of configurations, which are taken in the order of the numbers in their names, or of one such
// configuration. A table has a header of names, and a row for each product. A cell says whether its feature
// is on, or names the member that a group has.
func (r *Reader) Products(path string, m *models.FeatureModel) (_ []models.Configuration, err error) {
	defer syntax.Catch(&err)
	return r.products(path, m, build.RefuseUnknown), nil
}

// products may fail.
func (r *Reader) products(path string, m *models.FeatureModel, unknown build.Unknown) []models.Configuration {
	if entries, err := os.ReadDir(path); err == nil && !r.isStdin(path) {
		return r.folder(path, entries, m, unknown)
	}
	f, err := r.loadProducts(path, m)
	syntax.Check(err)
	defer r.warn(f)
	if isDotConfig(f, m) && !table.HasExtension(f) {
		return []models.Configuration{readDotConfig(f, m)}
	}
	addValuesIn(f.Text, m)
	if !isXML(f) && !cmakecache.Starts(f.Text) {
		t := table.Find(f, m)
		if t.IsEvident() || !isOneConfiguration(f, t, m) {
			return rowsOf(t, unknown)
		}
	}
	return []models.Configuration{configurationIn(f, m, unknown)}
}

// rowsOf may fail.
func rowsOf(t *table.Table, unknown build.Unknown) []models.Configuration {
	if unknown == build.KeepUnknown {
		return t.EarlierProducts()
	}
	return t.Products()
}

// isOneConfiguration reports whether the name or the settings of a file show that it is no list. Names alone
// do not, since they may be a header whose rows are missing.
func isOneConfiguration(f *text.File, t *table.Table, m *models.FeatureModel) bool {
	c := build.NewConfiguration(m, models.Position{File: f.Name})
	if !t.HasValues() && isCSVConf(f, c) {
		return true
	}
	return !table.HasExtension(f) && (hasConfigurationExtension(f.Name) || isKconfig(f, c))
}

// configurationExtensions are those of the files that count in a folder.
var configurationExtensions = []string{".xml", ".config", ".csvconf"}

func hasConfigurationExtension(name string) bool {
	return slices.Contains(configurationExtensions, strings.ToLower(filepath.Ext(name)))
}

// countsInFolder goes by the name of a file. For a Kconfig model it goes by the content, since a defconfig can have any
// name.
func countsInFolder(path string, m *models.FeatureModel) bool {
	isHidden := strings.HasPrefix(filepath.Base(path), ".")
	if m.Kconfig == nil || !isHidden && strings.EqualFold(filepath.Ext(path), ".config") {
		return !isHidden && hasConfigurationExtension(path)
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := text.LoadUnless(path, func(*text.File) bool { return true })
	return err == nil && setsSymbolOf(f, m)
}

func (r *Reader) folder(
	path string, entries []os.DirEntry, m *models.FeatureModel, unknown build.Unknown,
) []models.Configuration {
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && countsInFolder(filepath.Join(path, entry.Name()), m) {
			names = append(names, entry.Name())
		}
	}
	if len(names) == 0 && m.Kconfig != nil {
		syntax.Fail(models.Position{File: path}, "the folder has no .config or defconfig for this tree")
	}
	if len(names) == 0 {
		syntax.Fail(models.Position{File: path}, "the folder has no configuration (%s)",
			strings.Join(configurationExtensions, ", "))
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(padNumbers(a), padNumbers(b)) })
	var products []models.Configuration
	for _, name := range names {
		products = append(products, r.configurationFile(filepath.Join(path, name), m, unknown))
	}
	return products
}

var digitRun = lazy.Regexp(`\d+`)

// padNumbers makes names sort by their numbers.
func padNumbers(name string) string {
	const width = 20 // the digits of the largest 64-bit number
	return digitRun().ReplaceAllStringFunc(name, func(digits string) string {
		return strings.Repeat("0", max(0, width-len(digits))) + digits
	})
}

var numberedPath = lazy.Regexp(`(?s)^(.+):(\d+)$`)

// configurationAt is like configurationsAt for a path that must name just one product.
func (r *Reader) configurationAt(path string, m *models.FeatureModel) models.Configuration {
	if r.isFolder(path) {
		return r.onlyProduct(path, "folder", r.configurationsAt(path, m))
	}
	return r.onlyProduct(path, "file", r.configurationsAt(path, m))
}

func (r *Reader) isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && !r.isStdin(path)
}

// configurationsAt reads the file or the folder at a path, or for "PATH:N" the N'th product of a list. It may fail.
func (r *Reader) configurationsAt(path string, m *models.FeatureModel) []models.Configuration {
	if r.isFolder(path) {
		return r.products(path, m, build.RefuseUnknown)
	}
	parts := numberedPath().FindStringSubmatch(path)
	if _, err := os.Stat(path); err == nil || parts == nil {
		f, err := r.loadProducts(path, m)
		syntax.Check(err)
		return r.configurationsOf(f, m, build.RefuseUnknown)
	}
	products := r.products(parts[1], m, build.RefuseUnknown)
	n, err := strconv.Atoi(parts[2])
	if err != nil || n < 1 || n > len(products) {
		syntax.Fail(models.Position{File: r.Name(parts[1])}, "there is no product %s: they are numbered from 1 to %d",
			parts[2], len(products))
	}
	return products[n-1 : n]
}

// onlyProduct returns the product of a file or a folder that has just one. It may fail.
func (r *Reader) onlyProduct(path, kind string, products []models.Configuration) models.Configuration {
	if len(products) > 1 {
		syntax.Fail(models.Position{File: r.Name(path)}, "the %s lists %d products; name one, as in @%s:1",
			kind, len(products), path)
	}
	return products[0]
}
