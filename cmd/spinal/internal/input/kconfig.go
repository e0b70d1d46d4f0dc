package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"spinal/cmd/spinal/internal/child"
	"spinal/cmd/spinal/internal/words"
	"spinal/internal/kconfig/translate"
	"spinal/models"
	"spinal/models/format"
)

// dialects has the values of --dialect.
var dialects = map[string]format.Dialect{"current": format.DialectCurrent, "classic": format.DialectClassic}

func (r *Reader) addKconfigFlags(flags *pflag.FlagSet) {
	flags.Func("dialect", "read Kconfig as `NAME`: current (Linux 6.12) or classic (6.1 and before)", r.setDialect)
	flags.BoolFunc("shell", "run the $(shell,...) commands of a Kconfig tree", r.setShell)
}

func (r *Reader) setDialect(name string) error {
	dialect, isKnown := dialects[name]
	if !isKnown {
		return errors.New("expected current or classic")
	}
	r.Kconfig.Dialect = dialect
	return nil
}

func (r *Reader) setShell(value string) error {
	isAllowed, err := strconv.ParseBool(value)
	r.Kconfig.Shell = nil
	if isAllowed {
		r.Kconfig.Shell = r.runProbe
	}
	return err
}

func (r *Reader) kconfigFlags() (flags []string) {
	for name, dialect := range dialects {
		if dialect == r.Kconfig.Dialect {
			flags = append(flags, "--dialect", name)
		}
	}
	if r.Kconfig.Shell != nil {
		flags = append(flags, "--shell")
	}
	return flags
}

// runProbe returns the output of a command, and passes on what it complains of. A limit ends it as it ends any child.
func (r *Reader) runProbe(command string) (string, error) {
	var output, complaints cappedBuffer
	cmd := exec.CommandContext(context.Background(), "sh", "-c", command)
	cmd.Stdout = &output
	cmd.Stderr = &complaints
	err := child.Run(cmd)
	if output.isFull {
		return "", fmt.Errorf("it prints more than %d bytes", maxProbeOutput)
	}
	if text := strings.TrimSpace(complaints.content.String()); text != "" {
		const width = 300
		r.Warn(&models.Error{Position: models.Position{File: "--shell"}, Message: words.Cut(text, width)})
	}
	if _, hasRun := errors.AsType[*exec.ExitError](err); hasRun || complaints.isFull {
		err = nil
	}
	return output.content.String(), err
}

const maxProbeOutput = 1 << 20

// A cappedBuffer refuses what goes past maxProbeOutput, which closes the pipe to a command that prints without end.
type cappedBuffer struct {
	content bytes.Buffer
	isFull  bool
}

func (b *cappedBuffer) Write(data []byte) (int, error) {
	if b.content.Len()+len(data) > maxProbeOutput {
		b.isFull = true
		return 0, bytes.ErrTooLarge
	}
	return b.content.Write(data)
}

// definedIn returns the bools and tristates of a Kconfig model that are first defined in a file, or below a folder. The
// path starts from the current folder, or else from that of the top file.
func definedIn(path string, m *models.FeatureModel) (names []models.FeatureName) {
	if _, isName := m.Lookup(models.FeatureName(path)); isName || m.Kconfig == nil || path == "" {
		return nil
	}
	for _, start := range []string{path, filepath.Join(filepath.Dir(translate.Of(m).Tree.Top), path)} {
		if wanted := realPath(start); wanted != "" && len(names) == 0 {
			names = definedBelow(wanted, m)
		}
	}
	return names
}

func definedBelow(wanted string, m *models.FeatureModel) (names []models.FeatureName) {
	isInside := map[string]bool{}
	for _, f := range m.Features {
		inside, isKnown := isInside[f.Position.File]
		if !isKnown {
			within, err := filepath.Rel(wanted, realPath(f.Position.File))
			inside = err == nil && filepath.IsLocal(within)
			isInside[f.Position.File] = inside
		}
		if inside && !f.Abstract {
			names = append(names, f.Name)
		}
	}
	return names
}

// realPath returns an absolute path without links, or "" if there is no such file.
func realPath(path string) string {
	absolute, _ := filepath.Abs(path)
	resolved, _ := filepath.EvalSymlinks(absolute)
	return resolved
}

// Values returns the numbers and strings of the file that --product names, if it has been read.
func (s *Scoped) Values() map[string]string { return s.values }
