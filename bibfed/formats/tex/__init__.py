"""TeX to Unicode text, and back to TeX that plain LaTeX compiles."""
