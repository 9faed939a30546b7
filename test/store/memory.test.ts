import { memoryStore } from '../../src/store/memory.ts';
import { testStore } from '../../src/testing/store-suite.ts';

testStore('the memory store', () => {
  const store = memoryStore();
  return () => store;
});
