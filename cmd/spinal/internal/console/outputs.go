package console

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/save"
	"spinal/engine/runner"
	"spinal/models/format"
)

// An outputFlag names something to write, in whichever command has it.
type outputFlag struct {
	name string
	// files is nil for a file. For a folder it matches the names of the files that are written there.
	files *regexp.Regexp
	// succeeds has the flags of the inputs that it may replace, since it is their next version.
	succeeds []string
}

func outputFlags() []outputFlag {
	return []outputFlag{
		{name: "html"},
		{name: "output"},
		{name: "junit"},
		{name: "record", succeeds: recordSucceeds},
		{name: "plot"},
		{name: "configs", files: regexp.MustCompile(`^step-\d+\.(xml|config)$`)},
		{name: "emit", files: regexp.MustCompile(`-(spec|correct|faulty)\.iofts$|-tested\.txt$`)},
	}
}

var recordSucceeds = []string{"since", "baseline"}

// inputFlags name files that no output may replace. That of --from is not among them: learn and configure go on from
// their output.
var inputFlags = []string{"features", "harness", "plan", "products", "keep", "results", "traces"}

// CheckOutputBy gives a command's flag -o a check of its own, in place of that for a file.
func (c *Console) CheckOutputBy(command *cobra.Command, check func() error) {
	c.outputChecks[command] = check
}

// CheckOutputs returns an error unless all that the flags ask for can be written. The console calls it before each
// job, with the inputs that the command line names. Before long work, a job may call it with all that it has read.
func (c *Console) CheckOutputs(inputs []string) error {
	var earlier []*pflag.Flag
	for _, output := range outputFlags() {
		flag := c.command.Flags().Lookup(output.name)
		if flag == nil || flag.Value.String() == "" {
			continue
		}
		path := flag.Value.String()
		for _, other := range earlier {
			if save.Collide(path, other.Value.String()) {
				return fmt.Errorf("--%s and --%s name the same file", other.Name, flag.Name)
			}
		}
		earlier = append(earlier, flag)
		if err := c.checkOutput(output, path, inputs); err != nil {
			return err
		}
	}
	return nil
}

func (c *Console) checkOutput(output outputFlag, path string, inputs []string) error {
	switch own := c.outputChecks[c.command]; {
	case output.name == "output" && own != nil:
		return own()
	case output.files != nil:
		return save.CheckAdding(path, output.files, inputs)
	}
	return save.Check(path, c.withoutValuesOf(output.succeeds, inputs))
}

// withoutValuesOf returns the paths other than those that some flags name.
func (c *Console) withoutValuesOf(flags, paths []string) []string {
	var named []string
	for _, name := range flags {
		named = append(named, valuesOf(c.command.Flags(), name)...)
	}
	return slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return save.IsAmong(path, named) })
}

// CreateRecord returns the file of --record, for adding lines. That may be the record of the run before, so it stays as
// it is until the first Write, which replaces it whole or not at all.
func (c *Console) CreateRecord(path string, inputs []string) io.WriteCloser {
	return &growingFile{path: path, inputs: c.withoutValuesOf(recordSucceeds, inputs)}
}

type growingFile struct {
	path   string
	inputs []string
	// file is nil until the first Write.
	file *os.File
}

func (g *growingFile) Write(data []byte) (_ int, err error) {
	if g.file != nil {
		return g.file.Write(data)
	}
	g.file, err = save.Log(g.path, data, g.inputs)
	if err != nil {
		return 0, err
	}
	return len(data), nil
}

func (g *growingFile) Close() error {
	if g.file == nil {
		return nil
	}
	return g.file.Close()
}

// SaveRecord is Save for that file.
func (c *Console) SaveRecord(path string, record *runner.Record, inputs []string) error {
	var data bytes.Buffer
	if err := record.Write(&data); err != nil {
		return err
	}
	return c.Save(path, data.Bytes(), c.withoutValuesOf(recordSucceeds, inputs))
}

// namedInputs returns the files that a command line says to read. The words after "--" are a program's, which may
// well be told where an output goes.
func namedInputs(flags *pflag.FlagSet, args []string) (inputs []string) {
	if dash := flags.ArgsLenAtDash(); dash >= 0 {
		args = args[:min(dash+1, len(args))] // the program itself is an input
	}
	inputs = append(inputs, args...)
	for _, name := range inputFlags {
		inputs = append(inputs, valuesOf(flags, name)...)
	}
	for _, product := range append(valuesOf(flags, "product"), valuesOf(flags, "tested")...) {
		if path, isFile := strings.CutPrefix(product, "@"); isFile {
			inputs = append(inputs, path)
		}
	}
	return slices.DeleteFunc(inputs, func(path string) bool { return path == format.StdinPath })
}

// valuesOf returns what a flag was given, if the command has it.
func valuesOf(flags *pflag.FlagSet, name string) []string {
	if !flags.Changed(name) {
		return nil
	}
	value := flags.Lookup(name).Value
	if several, ok := value.(pflag.SliceValue); ok {
		return several.GetSlice()
	}
	return []string{value.String()}
}
