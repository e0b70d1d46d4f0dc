package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/input"
	"spinal/cmd/spinal/internal/save"
	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

// resultFiles are those of --results. All are read, and new results are added to the first.
//
// Without the flag they go to a new temporary folder, so that no run is ever lost. That folder is meant to outlive the
// program, and so is not among the leftovers.
type resultFiles struct {
	in    *input.Reader
	paths []string
	model *models.FeatureModel

	// path is the file that is written, and inputs are those that it must not be.
	path   string
	inputs []string
	// temporary is the folder that was made for it, if any.
	temporary string
	// The engine has one list of results: those that were read, file by file, and then the new ones. Say a.csv has 3
	// and b.csv 2. Then own is 3 and given is 5, and a.csv is saved with all[:3] and all[5:].
	own, given int
	// isWritten says that it has been saved at least once.
	isWritten bool
}

// claimFirst makes the first file, if any, the one that is written, and keeps other processes from it. Each would save
// just its own runs, over those of the other. So this comes before the file is read.
func (r *resultFiles) claimFirst() (unlock func(), err error) {
	if len(r.paths) == 0 {
		return func() {}, nil
	}
	r.path = r.paths[0]
	if !hasExtension(r.path, ".csv") {
		return nil, fmt.Errorf("cannot write %s: expected a .csv file after the first --results", r.path)
	}
	if err := save.MakeFolder(filepath.Dir(r.path)); err != nil {
		return nil, err
	}
	unlock, isFree := save.Lock(r.path)
	if !isFree {
		return nil, fmt.Errorf("cannot write %s: another blame is adding to it; give each its own file, "+
			"and read them together with --results FOLDER", r.path)
	}
	return unlock, nil
}

// read returns the results of all the files. If the first is to be written, it need not be there yet.
func (r *resultFiles) read(m *models.FeatureModel) (results []models.Result, err error) {
	r.inputs = r.in.Files()
	paths := r.paths
	if r.path != "" {
		if info, err := os.Stat(r.path); errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
			paths = paths[1:]
		}
	}
	files, err := csvFilesIn(paths)
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		more, err := r.in.Results(file, m)
		if err != nil {
			return nil, err
		}
		if file == r.path {
			r.own = len(more)
		}
		results = append(results, more...)
	}
	r.given = len(results)
	return results, nil
}

// csvFilesIn puts the .csv files of each folder in its place. It lists no file twice, which would count its runs twice.
func csvFilesIn(paths []string) (files []string, err error) {
	add := func(file string) {
		if !save.IsAmong(file, files) {
			files = append(files, file)
		}
	}
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil || path == format.StdinPath {
			add(path) // reading it says what is wrong
			continue
		}
		entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !hasExtension(e.Name(), ".csv") })
		if len(entries) == 0 {
			return nil, models.Position{File: path}.Errorf("the folder has no .csv file of results")
		}
		for _, entry := range entries {
			add(filepath.Join(path, entry.Name()))
		}
	}
	return files, nil
}

func (r *resultFiles) collides(path string) bool { return r.path != "" && save.Collide(r.path, path) }

// open sees to it that results can be saved, before there are any to lose.
func (r *resultFiles) open(m *models.FeatureModel) (err error) {
	r.model = m
	if r.path == "" {
		if r.temporary, err = os.MkdirTemp("", "spinal-blame-"); err != nil {
			return err
		}
		r.path = filepath.Join(r.temporary, "results.csv")
	}
	return save.Check(r.path, r.inputs)
}

// logs returns the folder for the logs, which is beside the file.
func (r *resultFiles) logs() string {
	return strings.TrimSuffix(r.path, filepath.Ext(r.path)) + "-logs"
}

// save is given the results that were read, and then the new ones.
func (r *resultFiles) save(all []models.Result) error {
	if !r.isWritten {
		if err := r.keepOriginal(all[:r.own]); err != nil {
			return err
		}
	}
	err := save.Stream(r.path, r.inputs, func(out io.Writer) error {
		return r.write(out, slices.Concat(all[:r.own], all[r.given:]))
	})
	r.isWritten = r.isWritten || err == nil
	return err
}

func (r *resultFiles) write(out io.Writer, results []models.Result) error {
	return format.Writer{Dir: filepath.Dir(r.path)}.Results(out, r.model, results)
}

// keepOriginal copies a file that was not written here, since it may have remarks, or rows without a result.
func (r *resultFiles) keepOriginal(own []models.Result) error {
	original, _ := os.ReadFile(r.path) // it has been read before, if it is there
	var rewritten bytes.Buffer
	if err := r.write(&rewritten, own); err != nil || len(original) == 0 || bytes.Equal(original, rewritten.Bytes()) {
		return err
	}
	backup := r.path + ".bak"
	message := "it is written anew in spinal's own columns, and kept as it was in " + backup
	r.in.Warn(&models.Error{Position: models.Position{File: r.path}, Message: message})
	return save.File(backup, original, r.inputs)
}

// close returns the file with the new results, if there is one. A temporary one goes if all has passed.
func (r *resultFiles) close(found *engine.Blame) (path string) {
	if r.temporary != "" && (!r.isWritten || found.Holds() && found.Skipped == 0) {
		os.RemoveAll(r.temporary)
		return ""
	}
	if !r.isWritten && r.own == 0 {
		return ""
	}
	return r.path
}

// endsOfLogs returns, by their paths, the ends of the logs that a report shows.
func endsOfLogs(found *engine.Blame) map[string]string {
	ends := map[string]string{}
	for _, cause := range found.Causes {
		ends[cause.Example.Log] = endOfLog(cause.Example.Log)
	}
	if found.Unexplained != nil {
		ends[found.Unexplained.Log] = endOfLog(found.Unexplained.Log)
	}
	if found.Runs > 0 {
		last := found.Results[len(found.Results)-1].Log
		ends[last] = endOfLog(last)
	}
	return ends
}

// endOfLog returns nothing for a log that has stayed on another machine. Results may come from anywhere, so it shows
// no file that is not called a log.
func endOfLog(path string) string {
	const kept = 4096
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || !hasExtension(path, ".log") {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	end, _ := io.ReadAll(io.NewSectionReader(file, max(0, info.Size()-kept), kept)) // a part will do
	return strings.ToValidUTF8(string(end), "\uFFFD")
}
