int main(int argc, char **argv) {
    unless (argc > 1) print(argn);
}
