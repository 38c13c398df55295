# Merges LCOV reports, and prints the line coverage of each project under src/.
BEGIN { FS = "[:,]" }
/^SF:/ { file = $0; project = file; sub(/.*\/src\//, "", project); sub(/\/.*/, "", project) }
/^DA:/ {
  line = file ":" $2
  if (!(line in hit)) { hit[line] = 0; total[project]++; lines++ }
  if ($3 > 0 && !hit[line]) { hit[line] = 1; covered[project]++ }
}
END {
  for (project in total)
    printf "%-14s %5.1f%% of %d lines\n", project, 100 * covered[project] / total[project], total[project]
  exit lines == 0
}
