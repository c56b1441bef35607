import sys

from jspgui.app import main

sys.exit(main())
