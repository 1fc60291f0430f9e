package catalog

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing/fstest"

	"paysandbox/internal/lib/userfile"
)

const extension = ".feature"

var (
	spaces     = regexp.MustCompile(`[\s\p{Zs}]+`)
	unexpected = regexp.MustCompile(`\((\d+):\d+\): expected: .*?, got '(.*)'`)
)

// userFeature holds one file of a user's, as UTF-8, and knows it by their path.
type userFeature struct {
	fs.FS
	path string
}

// Files reads users' own features for Load. A path is a file, or a folder that
// is searched for .feature files.
func Files(paths ...string) ([]fs.FS, error) {
	var sources []fs.FS
	seen := map[string]bool{}
	for _, path := range paths {
		files, err := featureFiles(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			absolute, err := filepath.Abs(file)
			if err != nil || seen[absolute] {
				continue
			}
			seen[absolute] = true
			data, err := os.ReadFile(file)
			if err != nil {
				return nil, err
			}
			text, err := userfile.Text(file, data)
			if err != nil {
				return nil, err
			}
			var plain strings.Builder
			for line := range strings.SplitSeq(text, "\n") {
				plain.WriteString(straighten(line) + "\n")
			}
			sources = append(sources, userFeature{fstest.MapFS{"own" + extension: {Data: []byte(plain.String())}}, file})
		}
	}
	return sources, nil
}

// straighten undoes what web pages and word processors do to a line: curly
// quotes, and odd or doubled spaces. Quoted text and table cells are test data,
// and stay as they are.
func straighten(line string) string {
	line = strings.TrimSpace(line)
	if strings.HasPrefix(line, "|") {
		return line
	}
	if !strings.Contains(line, `"`) {
		line = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`).Replace(line)
	}
	plain := func(text string) string { return strings.ReplaceAll(spaces.ReplaceAllString(text, " "), "’", "'") }
	first, last := strings.Index(line, `"`), strings.LastIndex(line, `"`)
	if first == last {
		return plain(line)
	}
	return plain(line[:first]) + line[first:last] + plain(line[last:])
}

// mistake rewords the parser's list of the tokens that it expected.
func (f userFeature) mistake(err error) error {
	if m := unexpected.FindStringSubmatch(err.Error()); m != nil {
		return fmt.Errorf("%s:%s: %q does not belong here; a file has one Feature:, then tags and a Scenario:, and each step starts with Given, When, Then or And",
			f.path, m[1], m[2])
	}
	return fmt.Errorf("%s is not Gherkin: %s", f.path, strings.TrimPrefix(err.Error(), "own"+extension+" - "))
}

func featureFiles(path string) ([]string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("reading the features: %w", err)
	} else if !info.IsDir() {
		return []string{path}, nil
	}
	var files []string
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		// A leading dot marks an editor's lock file, or the twin that macOS leaves.
		if err == nil && !entry.IsDir() && strings.EqualFold(filepath.Ext(name), extension) && !strings.HasPrefix(entry.Name(), ".") {
			files = append(files, filepath.Join(path, name))
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("the folder %s holds no %s file", path, extension)
	}
	return files, err
}
