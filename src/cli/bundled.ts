// The program once more, for the commands that only read the history. The build makes this one file of all that they
// need, since Node takes longer to load a hundred modules than such a command takes to answer.
import './program.js';
