package launch

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"spinal/engine/internal/programs/harness"
)

// writeFiles writes those of the harness to the site's folder. One that starts with #! can be run.
func (s *site) writeFiles(dir string) error {
	if len(s.file.Files) == 0 {
		return nil
	}
	values := maps.Clone(s.values)
	values[harness.ArgumentList] = strings.Join(s.values.ExpandAll(s.arguments), "\n")
	for _, file := range s.file.Files {
		if err := writeFile(filepath.Join(dir, file.Name), values.Expand(file.Text)); err != nil {
			return fmt.Errorf("cannot write the file %s of the harness: %w", file.Name, err)
		}
	}
	return nil
}

// writeFile replaces what the build has left under the name, which may be read-only or a link to some other place.
func writeFile(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), ownerMayAll); err != nil {
		return err
	}
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if !strings.HasPrefix(text, "#!") {
		return os.WriteFile(path, []byte(text), ownerMayWrite)
	}
	starting.Lock()
	defer starting.Unlock()
	return os.WriteFile(path, []byte(text), ownerMayAll)
}
