package message

import (
	"fmt"
	"net/url"
)

// CheckURL reports why a callback or a browser cannot be sent to a URL.
func CheckURL(text string) error {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" {
		return fmt.Errorf("must be an absolute http or https URL, not %.200q", text)
	}
	return nil
}
