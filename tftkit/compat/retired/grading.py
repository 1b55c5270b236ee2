"""Released names of the grader that the kit no longer uses itself."""

import re

from tftkit.grading.gradebook.course_folder import CourseFolder

TOKEN = re.compile(r"""(?P<text>f?"[^"]*"|f?'[^']*')|(?P<name>(?<![.\w])[^\W\d]\w*)|[\w.]+|\*\*|[^\s]""")
prepare = CourseFolder.prepare
