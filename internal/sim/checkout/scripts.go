package checkout

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"strings"
)

// The pages work without these scripts.
const (
	handoffScript = `document.forms[0].submit()`
	backScript    = `Object.assign(document.getElementById("back"), {hidden: history.length < 2, onclick: () => history.back()})`
)

//go:embed one-click.js
var oneClickScript string

// OneClickScript makes a double click count as one. The dashboard's pages run it too.
func OneClickScript() string { return oneClickScript }

// ScriptSources is what a Content-Security-Policy needs to allow these inline scripts.
func ScriptSources(scripts ...string) string {
	sources := make([]string, len(scripts))
	for i, script := range scripts {
		sum := sha256.Sum256([]byte(script))
		sources[i] = "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return strings.Join(sources, " ")
}
