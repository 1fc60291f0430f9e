// Package docs has no code. Its tests run the commands that the README and
// the docs print, and follow their links. docs/architecture.md says how to mark
// up a command for them.
package docs

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

const root = "../../.."

type page struct {
	name    string // from the repository's root
	blocks  []block
	links   []string
	anchors map[string]bool
}

type block struct {
	language string // empty if the block is indented
	text     string
	note     string // the HTML comment right above it
	adjoins  bool   // nothing stands between it and the block before
}

func readPages(t *testing.T) map[string]page {
	t.Helper()
	pages := map[string]page{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && regexp.MustCompile(`^(\..*|node_modules|testdata|dist)$`).MatchString(entry.Name()):
			return fs.SkipDir
		case filepath.Ext(name) != ".md":
			return nil
		}
		source, err := os.ReadFile(filepath.Join(root, name))
		pages[name] = parse(name, source)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return pages
}

func parse(name string, source []byte) page {
	p := page{name: name, anchors: map[string]bool{}}
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		switch node := node.(type) {
		case *ast.Heading:
			p.addAnchor(string(node.Lines().Value(source)))
		case *ast.Link:
			p.links = append(p.links, string(node.Destination))
		case *ast.Image:
			p.links = append(p.links, string(node.Destination))
		case *ast.CodeBlock:
			p.blocks = append(p.blocks, newBlock(node, "", source))
		case *ast.FencedCodeBlock:
			p.blocks = append(p.blocks, newBlock(node, string(node.Language(source)), source))
		}
		return ast.WalkContinue, nil
	})
	return p
}

func newBlock(node ast.Node, language string, source []byte) block {
	b := block{language: language, text: string(node.Lines().Value(source))}
	switch before := node.PreviousSibling().(type) {
	case *ast.HTMLBlock:
		b.note = strings.Trim(string(before.Lines().Value(source)), "<!-> \n")
	case *ast.FencedCodeBlock:
		b.adjoins = true
	}
	return b
}

// addAnchor follows GitHub's rule, which numbers repeated headings.
func (p page) addAnchor(heading string) {
	kept := regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(heading), "")
	base := strings.ReplaceAll(kept, " ", "-")
	anchor := base
	for n := 1; p.anchors[anchor]; n++ {
		anchor = base + "-" + strconv.Itoa(n)
	}
	p.anchors[anchor] = true
}
