package properties_test

import (
	"testing"

	"github.com/certify-fair/certify/internal/dev/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.Main(m) }
