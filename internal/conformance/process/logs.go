package process

import (
	"bufio"
	"crypto/rand"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"
)

const (
	shownLines = 20
	// A longer line is read as several.
	maxLine = 1 << 20
)

// Logs are the command's output and the shop's log files, from the start of the run.
type Logs struct {
	// output is a file, so that nothing is lost and the shop never waits for a reader.
	output   *os.File
	patterns []string
	// before has each file as it was at the start.
	before map[string]os.FileInfo
}

// Line is one line of a log.
type Line struct{ Source, Text string }

func (l *Logs) open(config Config) (err error) {
	l.patterns = config.Logs
	l.before = map[string]os.FileInfo{}
	for _, path := range l.Files() {
		if info, err := os.Stat(path); err == nil {
			l.before[path] = info
		}
	}
	if len(config.Command) == 0 {
		return nil
	}
	path := filepath.Join(os.TempDir(), "conformance-shop-"+rand.Text()+".log")
	l.output, err = os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return fmt.Errorf("making a file for the shop's output: %w", err)
	}
	// Without a name, it is not left behind by a run that is killed. Windows refuses this until it is closed.
	_ = os.Remove(path)
	return nil
}

func (l *Logs) close() {
	if l.output != nil {
		l.output.Close()
		os.Remove(l.output.Name())
	}
}

// HasLogs reports whether there is anywhere to look for the shop's logs.
func (l *Logs) HasLogs() bool { return l.output != nil || len(l.patterns) > 0 }

// Files lists the log files that exist now.
func (l *Logs) Files() []string {
	var files []string
	for _, pattern := range l.patterns {
		files = append(files, matching(pattern)...)
	}
	return files
}

// Unreadable lists the patterns that match no file which can be read.
func (l *Logs) Unreadable() []string {
	var unreadable []string
	for _, pattern := range l.patterns {
		if len(matching(pattern)) == 0 {
			unreadable = append(unreadable, pattern)
		}
	}
	return unreadable
}

func matching(pattern string) []string {
	paths, _ := filepath.Glob(pattern) // a bad pattern matches nothing
	var files []string
	for _, path := range paths {
		// Opening a pipe would block.
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(path); err == nil {
			file.Close()
			files = append(files, path)
		}
	}
	return files
}

// Lines gives all that the shop has logged during the run.
func (l *Logs) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		if l.output != nil && !l.read(l.output, "the shop's output", yield) {
			return
		}
		for _, path := range l.Files() {
			file, err := os.Open(path)
			if err != nil {
				continue // it has just been rotated away
			}
			wantsMore := l.read(file, path, yield)
			file.Close()
			if !wantsMore {
				return
			}
		}
	}
}

// read reports whether more lines are wanted.
func (l *Logs) read(file *os.File, source string, yield func(Line) bool) bool {
	now, err := file.Stat()
	if err != nil {
		return true
	}
	var from int64
	if before := l.before[file.Name()]; before != nil && os.SameFile(before, now) && now.Size() >= before.Size() {
		from = before.Size()
	}
	reader := bufio.NewReaderSize(io.NewSectionReader(file, from, now.Size()-from), maxLine)
	for {
		text, _, err := reader.ReadLine()
		if err != nil {
			return true
		}
		if !yield(Line{Source: source, Text: string(text)}) {
			return false
		}
	}
}

// lastLines gives the end of each log, to go after an error's text.
func (l *Logs) lastLines() string {
	var sources []string
	tails := map[string][]string{}
	for line := range l.Lines() {
		tail := tails[line.Source]
		if tail == nil {
			sources = append(sources, line.Source)
		}
		tails[line.Source] = append(tail[max(0, len(tail)+1-shownLines):], line.Text)
	}
	if len(sources) == 0 {
		return "; it wrote nothing"
	}
	text := ""
	for _, source := range sources {
		text += fmt.Sprintf("\nthe last lines of %s:\n  %s", source, strings.Join(tails[source], "\n  "))
	}
	return text
}
