package measure

import (
	"maps"
	"slices"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/results"
)

// rowsOf returns the rows to measure, with their files and with those constants of --set that each file has.
func (s Setting) rowsOf(paths []string) (rows []results.Row, err error) {
	if len(s.Reader.Constants) == 0 {
		for _, path := range paths {
			rows = append(rows, results.Row{File: path})
		}
		return rows, nil
	}
	reader := s.freshReader(s.Reader.Constants)
	reader.Warn = nil // the files are read again
	for _, path := range paths {
		earlier := len(reader.DeclaredConstants())
		if _, _, err := reader.Model(path); err != nil {
			return nil, err
		}
		rows = append(rows, s.rowsOfFile(path, reader.DeclaredConstants()[earlier:])...)
	}
	if err := input.CheckSet(reader); err != nil {
		return nil, err
	}
	return rows, nil
}

func (s Setting) rowsOfFile(path string, declared []string) (rows []results.Row) {
	constants := maps.Clone(s.Reader.Constants)
	maps.DeleteFunc(constants, func(name string, _ int) bool { return !slices.Contains(declared, name) })
	growth := s.Reader.Growth
	if growth == nil || !slices.Contains(declared, growth.Name) {
		return []results.Row{{File: path, Constants: constants}}
	}
	for _, value := range growth.Values {
		constants[growth.Name] = value
		rows = append(rows, results.Row{File: path, Constants: maps.Clone(constants), Growing: growth.Name})
	}
	return rows
}
