package lacent_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"paysandbox/internal/browsertest"
)

func TestTheManualsCommandsWork(t *testing.T) {
	s := newShop(t)
	for _, tool := range []string{"sh", "curl", "openssl"} {
		if _, err := exec.LookPath(tool); err != nil {
			browsertest.Skip(t, "this test needs %s", tool)
		}
	}
	manual, err := os.ReadFile("../../docs/lacent.md")
	if err != nil {
		t.Fatal(err)
	}
	first, _, _ := strings.Cut(string(manual), "## Test amounts")
	var script string
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(first, -1) {
		script += block[1]
	}
	script = strings.NewReplacer("http://127.0.0.1:8642", s.URL, "http://127.0.0.1:3000", s.merchant.URL+"/manual").Replace(script)
	output, err := exec.CommandContext(t.Context(), "sh", "-ec", script).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	s.Open(gjson.GetBytes(output, "redirectUrl").Str).Next().Next().Next()
	same(t, s.merchant.Next().URL, "/manual/notification")
}
